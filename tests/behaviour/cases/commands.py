"""Every command and flag of the command line."""

import datetime

from ..calls import named, searched
from ..inputs import SERIES, file
from ..terminal import command
from .claims import paper

CELLS = ["" if x is None else str(x) for x in SERIES["gappy"]]
FILES = {
    name: file(name, text)
    for name, text in {
        **{f"{name}.txt": "".join(f"{x}\n" for x in values) for name, values in SERIES.items()},
        "table.csv": "x,u\n" + "".join(f"{x},{t * t % 7}\n" for t, x in enumerate([*SERIES["ar1"], "", ""])),
        "gaps.csv": "year,x\n" + "".join(f"{1950 + t},{x}\n" for t, x in enumerate(CELLS)),
        "backwards.csv": "date;x\n"
        + "".join(
            f"{datetime.date(2020, 12, 31) - datetime.timedelta(t)};{str(x).replace('.', ',')}\n"
            for t, x in enumerate(SERIES["ar1"])
        ),
        "rows.txt": "5 2\n10 3\n",
        "unsolvable.txt": "R0;R1\n5;2\n1;0,6\n",
        "ragged.txt": "5 2\n10 3 1\n",
        "shocks.csv": "u;v\n1,5;0\n0;1\n-2;0\n",
        "model.json": '{"format": 1, "ar": ["1/2"], "ma": ["1/4"], "sigma2": "2", "mean": "1"}',
    }.items()
} | {"paper.toml": paper}

# Each of these is run twice: as it stands, and with --json.
BOTH_WAYS = """
derive eliminant 2
derive moments 1 1 --format python
derive other 1
solve 8004 2491 622 85 --digits 50
solve 3 -1/2
solve 5 -2 --all
solve 3 1/2 --exact
solve 1 0.6
solve 1 0.6 --approximate
solve 1 0.7 0.4 --approximate largest-modulus --digits 12
solve 4 2 0.5 --order 1,1
solve 1 0.6 --order 0,1 --approximate
solve --order 0,2 30 17 5 --start 0.3 --digits 8
solve --batch rows.txt
solve --batch unsolvable.txt --decimal ,
solve 5 x
solve 5 2 --digits 999999
simulate --ar 0.5 -0.3 --ma 0.4 -n 4 --seed 1
simulate --model model.json --noise shocks.csv --column u --decimal ,
simulate --ar 0.5 -n 3 --seed 1 --output out.txt
simulate --ar 1.5 -n 3
fit arma.txt --order 1,1 --forecast 2 --save out.json
fit ar2.txt --select aic --order 2,0
fit quarters.txt --order 0,0,1 --seasonal 0,1,1,4
fit ar2.txt --model '(1 - a B - b B^2) X = e' --digits 20
fit table.csv --column x --regressors u --order 1,0 --forecast 2
fit gaps.csv --order 1,0 --missing allow
fit backwards.csv --decimal , --order 1,0 --forecast 1
fit ar2.txt --order 1,1 --select tovstik --lags 8 --divisor n-k
fit ar1.txt --order 1,0 --transform log --forecast 2
analyze quarters.txt --max-order 0,0 --period 4 --transform log
fit absent.txt
analyze arma.txt --max-order 1,1 --lags 4 --divisor n
analyze backwards.csv --column x --decimal , --max-order 1,0 --criterion aic --method burg --seed 2
verify paper.toml
verify absent.toml
"""
ONCE = """
--version
--help
other
derive ar1-likelihood
derive autocovariance 1 1
derive invertibility 2
derive stationarity 2
derive moment-estimator 1 1
derive spectral-density 1 1
derive variance-eliminant 'q + 6' -4 1
derive yule-walker 1 2 --part ma --expanded
derive eliminant 3 --form tovstik --format latex
derive eliminant 2 --part solver --format c
derive moments 1 0 --format fortran
derive moments 1 0 --format r
derive moments 1 0 --format julia
derive moments 1 0 --format octave
derive moments 1 0 --format matlab
derive moments 1 0 --format other
derive moments 1 0 --part other
derive moments 1 0 --form tovstik
derive moments 1
derive moments 1 x
derive eliminant 9
derive autocovariance --model '(1 - a B^2) X = e, sigma2 = s'
derive moments --model model.json
derive yule-walker --model model.json
derive reduced-form --model 'y_t = m_t + e_t; m_t = m_{t-1} + u_t; var(u_t) = q' --series y
derive reduced-form --model model.json --series y
derive moments 1 0 --series y
solve
solve 30 17 5 --method newton
solve 30 17 5 --method eliminant
solve 30 17 5 --method roots
solve 30 17 5 --method iteration
solve 30 17 5 --method tovstik
solve 4 2 0.5 --order 1,1 --method yule-walker
solve 4 2 0.5 --order 1,1 --method tovstik
solve 2 1
solve 1 2 --order 1,0
solve 4 2 --order 1
solve 5 2 --all --exact
solve 5 2 --start 1
solve 5 nan
solve 5 -1e-5 --digits 10
solve --batch ragged.txt
solve --batch - < rows.txt
simulate --ar 1 -0.5 --ma 2 1 --convention tovstik -n 3 --seed 2
simulate --model 'x_t = 0.9 x_{t-1} + e_t' --sigma2 2 --mean 5 -n 3 --seed 2
simulate --model '(1 - a B) X = e' -n 3
simulate --model model.json --ar 0.5 -n 3
simulate --noise shocks.csv --column u --output shocks.csv
simulate --ar 0.5
simulate -n 0
simulate -n 3 --seed -1
simulate -n 3 --output absent/out.txt
fit ar1.txt --method moments
fit ar1.txt --order 1,0 --method css --mean 10
fit ar1.txt --order 1,0 --method burg
fit walk.txt --order 0,1,1 --mean drift --forecast 2
fit - --order 1,0 < ar1.txt
fit ar2.txt --order 0,1 --method moments
fit gaps.csv --order 1,0
fit gaps.csv --order 1,0 --missing drop
fit table.csv --order 1,0 --label other
analyze gaps.csv --max-order 0,0 --lags 2 --missing drop
analyze table.csv --label other
simulate --noise gaps.csv --missing drop
simulate --noise table.csv --label other
fit table.csv --order 1,0
fit ar1.txt --order x
fit ar1.txt --order 1,0 --method other
fit ar1.txt --order 1,0 --forecast 0
fit ar1.txt --order 1,0 --save ar1.txt
analyze short.txt --max-order 0,0 --lags 2 --report out.html
analyze ar1.txt --max-order 1
analyze ar1.txt --max-order 1,0 --compare
analyze gaps.csv --max-order 1,0 --missing allow
analyze white.txt --transform log
fit ar1.txt --period 1
fit ar1.txt --order 1,0 --report ar1.txt
verify paper.toml --all
verify paper.toml --markdown
verify - < paper.toml
verify --template
verify --draft paper.toml --data absent.txt
"""


def _case(line):
    files = [path for name, path in FILES.items() if name in line.split()]
    call = named(f"symarma {line}".strip(), command(line, files))
    return searched(call) if line.startswith(("fit", "analyze")) else call


def cases():
    for line in BOTH_WAYS.strip().splitlines():
        yield from (_case(line), _case(f"{line} --json"))
    yield from map(_case, ["", *ONCE.strip().splitlines()])
    yield from (_case(f"{name} --help") for name in "derive solve fit analyze simulate verify".split())
