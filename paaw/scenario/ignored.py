"""The keys that a scenario's system, pricing model or rules have no use for."""

from paaw.scenario.keys import known_keys
from paaw.scenario.law import OF_FAMILIES
from paaw.scenario.plugins import BUILT_IN
from paaw.scenario.schema import Scenario

_ACCOUNTS_ALONE = (
    *("paaw.wage_age", "accrual.", "balance.", "account.", "family.", "pools.", "issuers."),
    *("transition.", "hedge.", "risk.rebalancings", "risk.other_kappa", "risk.stress_delay"),
    "risk.risk_neutral",
)
_PAY_AS_YOU_GO_ALONE = ("risk.birth_", "risk.immigration_", "responses.")
_IF_IT_ENDED = (
    *("paaw.wage_age", "accrual.rule", "account.vesting", "account.retirement"),
    *("transition.haircut", "family.covered", "account.spousal", "account.survivor"),
)
"""A pay-as-you-go run values what has accrued as the PAAWs that would recognise it."""

_FACTORS = ("alpha", "betas", "lag", "last_returns", "excess_returns")
_READ_BY_MODEL = {
    "actuarial": (),
    "cointegrated": ("kappa", "exposure", "equity_premium", "step"),
    "news": ("kappa", "exposure", "equity_premium"),
    "monte-carlo": ("kappa", "exposure", "equity_premium", "step", "paths"),
    "apt": _FACTORS,
}
_BESIDE_PRICES = {
    **dict.fromkeys(
        ("kappa", "exposure", "equity_premium"), "the figures for risk, and other models' prices"
    ),
    "step": "the sensitivities to κ, and other models' prices",
    **dict.fromkeys(_FACTORS, "the row for apt in the table of methods"),
}
"""What else a run with accounts reads them for."""

_READ_BY_RULES = {
    "years": ("smoothed", "pay-down"),
    "smoothing": ("smoothed",),
    "floor": ("corridor",),
    "ceiling": ("corridor",),
}


def ignored_keys(scenario: Scenario) -> dict[str, str]:
    """Each with the rest of a sentence that begins with it. A plug-in may read any key."""
    unused = _by_system(scenario) if scenario.pay_as_you_go else _by_rules(scenario)
    idle = scenario.law.idle_details().items()
    details = {f"law.{detail}": f"is ignored without law.{lever}" for detail, lever in idle}
    return _by_model(scenario) | unused | details | _by_loading(scenario)


def _by_loading(scenario: Scenario) -> dict[str, str]:
    if scenario.population.family_loading is None:
        return {}
    reason = "changes no national total while population.family_loading stands in for families"
    return {f"law.{lever}": reason for lever in OF_FAMILIES}


def _by_system(scenario: Scenario) -> dict[str, str]:
    system = 'system = "pay-as-you-go", which has no accounts'
    return {
        key: f"changes no tax or benefit under {system}. It enters only the figures for what "
        "would be owed if that system ended"
        if key in _IF_IT_ENDED
        else f"is ignored under {system}"
        for key in known_keys()
        if key.startswith(_ACCOUNTS_ALONE)
    }


def _by_model(scenario: Scenario) -> dict[str, str]:
    model, ignored = scenario.pricing.model, {}
    for name in ("kappa", "exposure", "equity_premium", "step", "paths", *_FACTORS):
        if model in _READ_BY_MODEL and name not in _READ_BY_MODEL[model]:
            reason = f'is ignored by pricing.model = "{model}"'
            if name in _BESIDE_PRICES and not scenario.pay_as_you_go:
                reason += f". In a run it enters only {_BESIDE_PRICES[name]}"
            elif name == "kappa" and scenario.economy.kappa is None:
                reason += ". In a run it enters only the random economies"
            ignored[f"pricing.{name}"] = reason
    return ignored


def _by_rules(scenario: Scenario) -> dict[str, str]:
    rule = scenario.balance.rule
    ignored = {
        f"balance.{name}": f'is ignored by balance.rule = "{rule}". It is for {" and ".join(rules)}'
        for name, rules in _READ_BY_RULES.items()
        if rule in BUILT_IN and rule not in rules
    }
    for key in (key for key in known_keys() if key.startswith(_PAY_AS_YOU_GO_ALONE)):
        ignored[key] = "is ignored by accounts. It is for pay-as-you-go"
    if scenario.family.covered and (other := scenario.in_place_of_top_ups):
        ignored["family.covered"] = f"is ignored, since {other} takes the place of top-ups"
    if not scenario.issuers.share:
        for name in ("bids", "extra_stocks", "margin", "capital"):
            ignored[f"issuers.{name}"] = "is ignored while issuers.share is 0"
    return ignored
