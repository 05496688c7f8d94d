"""Writes and checks claim files for the tests."""

import io
import json

import symarma as sa


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {toml(v)}" for k, v in value.items()) + "}"
    return (
        "[" + ", ".join(map(toml, value)) + "]"
        if isinstance(value, list)
        else json.dumps(value, ensure_ascii=False)
    )


def claim_file(compute, given, printed, **rest):
    keys = {"compute": compute, "given": given, "printed": printed, **rest}
    return "format = 1\n[[claim]]\n" + "".join(f"{key} = {toml(value)}\n" for key, value in keys.items())


def check(*arguments, **rest):
    return sa.verify(io.StringIO(claim_file(*arguments, **rest)))


def verdicts(*arguments, **rest):
    return [result.verdict for result in check(*arguments, **rest).results]


def printed(values, decimals):
    return [f"{float(x):.{decimals}f}" for x in values]
