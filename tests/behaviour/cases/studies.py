"""Order selection and whole studies."""

from pathlib import Path

from ..calls import later, named, sa, searched
from ..inputs import BAD_SERIES, ar1, ar2, arma, dated, gappy, ma1, np, quarters, short, walk, white
from ..printed import numbers_in, numbers_on_page
from .fitting import trend

select, analyze = searched(sa.select_order), searched(sa.analyze)


@later
def saved(study, path, **options):
    study.save(path, **options)
    return Path(path).read_text(encoding="utf-8")


def selections():
    for criterion in ("bic", "aic", "aicc", "tovstik", "samara", "other"):
        yield from (select(ar2, 2, 0, criterion), select(arma, 1, 1, criterion=criterion))
    yield from (select(ar2, 2, 1, method=method) for method in ("css", "moments", "burg", "other"))
    yield from (select(ar1, 1, 0, mean=10), select(ar1, 1, 0, regressors=trend), select(ar1, 1, 0, digits=15))
    yield from (select(walk, 0, 1, d=1), select(quarters, 0, 1, seasonal=(0, 1, 1, 4)))
    yield from (select(gappy, 1, 0, missing="allow"), select(dated(ar1, "D", backwards=True), 1, 0))
    yield from (select(ar2, 1, 2, "samara", divisor="n-k", lags=5), select(short, 12, 0, method="moments"))
    yield from (select(series, 1, 0) for series in BAD_SERIES)
    yield from (select(ar1, -1, 0), select(ar1, 99, 0), select(ar2, method="moments").best.model.order)
    selection = select(ma1, 1, 1)
    yield from (numbers_in(selection), selection.trials[1].fit)
    yield selection.best_where(named("pure_ar", lambda p, q: q == 0))
    yield selection.best_where(named("nothing", lambda p, q: False))


def studies():
    for series in (white, arma, walk, short, dated(quarters, "QS"), dated(ar1, "MS", backwards=True)):
        small = analyze(series, 1, 0, lags=3)
        yield from (analyze(series, 1, 1), numbers_in(small), numbers_in(small.comparison()))
    study = analyze(arma, 1, 1, lags=3)
    yield from (study.best, study.selection, study.forecast, study.series)
    yield analyze(ar2, 2, 0, criterion="aic", method="burg", divisor="n", lags=4, seed=3).best
    yield from (analyze(series, 1, 0) for series in BAD_SERIES)
    yield from (analyze(ar1, 1, 0, lags=999), analyze(ar1, 1, 0, criterion="x"), analyze(ar1, 1, 0, seed="x"))
    yield numbers_on_page(study.html(title="<script> 42"))
    yield numbers_on_page(saved(analyze(ar1, 0, 0, lags=2), "study.html", title="7"))
    yield analyze(ar1, 0, 0).save("absent/study.html", "Title")
    moments = sa.Moments.of(np.array(ar1), 3, "n")
    yield from (moments, moments.error(sa.Moments.of(np.array(white), 2, "n-k")))


def reports():
    logs = analyze(quarters, 0, 0, period=4, transform="log")
    yield from (logs.fit, logs.forecast, analyze(gappy, 1, 0, missing="allow"))
    yield from (analyze(white, transform="log"), analyze(ar1, transform="x"), analyze(ar1, period=1))
    fit = searched(sa.fit)(ar1, 1, 0)
    yield from (fit.report(), numbers_in(fit.report(fit.forecast(2), period=12)), fit.report(2))
    bare = sa.fit_covariances([2, 1], 1, 0).report()
    yield from (numbers_on_page(bare.html(title="7")), bare.save("absent/report.html", "Title"))


def cases():
    yield from selections()
    yield from studies()
    yield from reports()
