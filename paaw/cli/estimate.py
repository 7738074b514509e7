"""``paaw estimate``: the papers' parameters, from data."""

import typer

from paaw.cli.estimate_apt import apt
from paaw.cli.estimate_curve import curve
from paaw.cli.estimate_earnings import earnings
from paaw.cli.estimate_flows import flows
from paaw.cli.estimate_kappa import critique, kappa

app = typer.Typer(
    help="Estimate the pricing models from data.\n\nA SOURCE is a file as its publisher gives it, "
    "or a plain table. Add :COLUMN, :SHEET or :SHEET:COLUMN to choose within it.",
    no_args_is_help=True,
)
for command in (kappa, apt, flows, curve, earnings, critique):
    app.command()(command)
