"""The market in pools: prices and returns, who pays whom, and what prices imply."""

import numpy as np
import pandas as pd

from ledger.units import BILLION
from market.annuities import life_annuity
from market.arrays import Floats
from market.issuers import Book, Firms, FirmYears
from market.selection import voluntary_pool
from paaw.analysis.liability.family import AGES
from paaw.analysis.liability.flows import agency_amounts, by_year_and_age
from paaw.scenario.pricing import cointegrated_at
from paaw.simulation.accounts import Accounts
from paaw.simulation.institutions import QUOTE
from paaw.simulation.lives import Lives
from paaw.simulation.paths import ratio
from paaw.simulation.replay import observed_prices

_KAPPAS = np.linspace(0, 1, 1001)
_SHOWN_AGES = (25, 45, 60)
_POOL = ["vintage", "born", "sex"]


def pool_tables(accounts: Accounts, flows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    world, pools = accounts.world, pool_years(accounts)
    issuers, start = issuers_table(accounts, flows), world.start_year
    shown = pools[(pools["vintage"] == start) & (start - pools["born"]).isin(_SHOWN_AGES)]
    tables = {
        "pools": pools_table(pools, world.last_year),
        "pool_history": pool_history(accounts, shown),
        "pool_cash": cash_table(accounts, pools, issuers),
        "selection": selection_table(accounts),
    }
    if world.issuers.share:
        tables["issuers"] = issuers
    if world.pools.prices:
        tables["implied_kappa"] = implied_kappa(accounts)
    return tables


def pool_years(accounts: Accounts) -> pd.DataFrame:
    """A row for each pool in each year that it holds PAAWs, in national PAAWs and dollars.

    ``paaws`` is before the year's deaths, and ``price`` includes its payment.
    """
    quoted = dict(zip(QUOTE, np.hstack(accounts.institutions.quotes), strict=True))
    weight = float(accounts.world.weight)
    columns = {
        "vintage": quoted["vintage"],
        "born": quoted["born"],
        "sex": pd.Categorical.from_codes(quoted["sex"], pd.Index(["F", "M"])),
        "year": quoted["year"],
        "paaws": (quoted["left"] + quoted["ended"]) * weight / BILLION,
        "left": quoted["left"] * weight / BILLION,
        "price": quoted["price"] / 100,
        "actuarial_price": quoted["actuarial_price"] / 100,
        "cost": quoted["cost"] * weight / 100,
        "payouts": quoted["payout"] * weight / 100,
    }
    table = pd.DataFrame(columns)
    return table[table["paaws"] > 0]


def pools_table(pools: pd.DataFrame, last_year: int) -> pd.DataFrame:
    """Each pool at its sale, and at the end of the run in that year's dollars."""
    by_pool = pools.groupby(_POOL, observed=True, dropna=False)
    table = by_pool[["paaws", "price", "actuarial_price", "cost"]].first()
    last = by_pool[["year", "left", "price"]].last()
    price = last["price"].where((last["year"] == last_year) & (last["left"] > 0))
    table = table.assign(
        payouts=by_pool["payouts"].sum(),
        final_paaws=last["left"],
        final_price=price,
        final_value=(last["left"] * price).fillna(0),
    )
    table = table.reset_index().rename(columns={"vintage": "year", "cost": "value"})
    return table.assign(sex=table.pop("sex").astype(object))


def pool_history(accounts: Accounts, pools: pd.DataFrame) -> pd.DataFrame:
    """Prices, real yields and real returns, for some of the rows of ``pool_years``.

    The yield discounts the expected payments to the price. The return runs to the next year, and
    counts the year's payout and deaths.
    """
    world, lives = accounts.world, Lives(accounts.world)
    pools = pools.sort_values([*_POOL, "year"], ignore_index=True)
    year, born = pools["year"].to_numpy(), pools["born"].to_numpy()
    row, age, value = lives.row(born), year - born, pools["paaws"] * pools["price"]
    later = value.groupby([pools[name] for name in _POOL], observed=True, dropna=False).shift(-1)
    growth = ratio(np.where(pools["left"] > 0, later, 0), (value - pools["payouts"]).to_numpy())
    inflation = 1 + world.economy.inflation[year - world.start_year]
    worth = (pools["price"] / pools["actuarial_price"]).to_numpy()
    if bonds := accounts.lived.bonds:
        worth = worth * [
            bonds.price(now - world.start_year, world.prices.schedules(np.array([one]), now))[0, 0]
            for one, now in zip(born, year, strict=True)
        ]
    return pd.DataFrame(
        {
            **pools[[*_POOL, "year"]].astype({"sex": object}).to_dict("series"),
            "kind": np.where(age >= lives.first_payment_age[row], "PANT", "PAAW"),
            **pools[["paaws", "price", "payouts"]].to_dict("series"),
            "value": value,
            "yield": _yields(lives, row, age, worth),
            "return": growth / inflation - 1,
        }
    )


def _yields(lives: Lives, row: np.ndarray, age: np.ndarray, worth: Floats) -> Floats:
    """The flat rates at which PAAWs are worth these multiples of their central actuarial prices."""
    rates = np.linspace(-0.1, 0.3, 801)
    found = np.full(len(row), np.nan)
    for cohort in np.unique(row):
        dying, pays = lives.death_rates[cohort], lives.pays[cohort]
        safe = life_annuity(dying, pays, lives.discount[cohort])
        flat = life_annuity(dying, pays, 1 / (1 + rates[:, None]))
        for place in np.flatnonzero((row == cohort) & (age < len(dying) - 1)):
            price = worth[place] * safe[age[place]]
            curve = -np.log(flat[:, age[place]])
            found[place] = np.interp(-np.log(price), curve, rates, np.nan, np.nan)
    return found


def issuers_table(accounts: Accounts, flows: pd.DataFrame) -> pd.DataFrame:
    """A row for each firm in each year, on the run's own path."""
    terms, years = accounts.world.issuers, np.array(list(accounts.basis.years))
    total = by_year_and_age(flows, years)
    stocks = total["new_stocks"] + total["awarded_value"] * total["stock_share"]
    books = zip(
        total["new_market"], total["awarded_value"], total["new_benefits"], stocks, strict=True
    )
    firms, rows = Firms(terms.bids, terms.margin, terms.capital, len(AGES)), []
    for year, book in zip(years.tolist(), books, strict=True):
        if year > years[0]:
            last, now = accounts.basis.terms(year - 1), accounts.basis.terms(year)
            returns = now.bond_price / last.bond_price, now.fund_price / last.fund_price
            marks = accounts.basis.years[year].marks
            gains = [marks[born].bond_gain for born in (year - AGES).tolist()]
            firms.invest(terms.extra_stocks, *returns, np.array(gains))
        settled = zip(*firms.settle(Book(*book), terms.share), strict=True)
        rows += [(year, firm, *amounts) for firm, amounts in enumerate(settled, 1)]
    table = pd.DataFrame(rows, columns=["year", "firm", *FirmYears._fields])
    return table.assign(government_loss=table["defaulted"] - table["seized"])


def cash_table(accounts: Accounts, pools: pd.DataFrame, issuers: pd.DataFrame) -> pd.DataFrame:
    """What each party to the new system receives in a year, less what it pays.

    It is before anyone buys stocks or bonds. Dealers buy each new pool, and resell to funds at the
    price after the year's payout. The government's side is taken from the ledger's entries.
    Families get the reserve's top-ups and the young survivors' insurance.
    """
    world, years = accounts.world, pd.Index(list(accounts.basis.years), name="year")
    names = ("contribution", "proceeds", "payout", "pool_payout", "top_up")
    entries = {name: accounts.total(name).sum(axis=1) * (world.weight / 100) for name in names}
    for name in ("insurance", "administration", "benefit_tax"):
        entries[name] = agency_amounts(accounts, name) * (world.weight / 100)
    covered = {
        "families": entries["top_up"] + entries["insurance"],
        "administration": entries["administration"],
        "income_tax": 0 - entries["benefit_tax"],
    }

    def by_year(amounts: "pd.Series[float]", year: "pd.Series[int]" = pools["year"]) -> Floats:
        return np.asarray(amounts.groupby(year).sum().reindex(years, fill_value=0), np.float64)

    age, kept = pools["year"] - pools["vintage"], 1 - world.pools.resale
    dealers = kept ** (age - 1).clip(lower=0)
    resold = by_year((dealers - kept**age) * (pools["paaws"] * pools["price"] - pools["payouts"]))
    cost, payouts = by_year(pools["cost"]), by_year(pools["payouts"])
    to_dealers, to_funds = (by_year(share * pools["payouts"]) for share in (dealers, 1 - dealers))
    firms = by_year(issuers["premiums"] - issuers["payouts"] - issuers["seized"], issuers["year"])
    # Pools by sex are the ledger's, divided. The government's own are paid from outside it.
    to_pools = entries["pool_payout"] if world.pools.seller == "workers" else payouts
    system = entries["contribution"] - entries["payout"] - to_pools - sum(covered.values())
    parties = {
        "workers": entries["proceeds"] + entries["payout"] - entries["contribution"],
        "pools": to_pools - to_dealers - to_funds,
        "dealers": to_dealers + resold - cost,
        "funds": to_funds - resold,
        "issuers": firms,
        "government": system + cost - entries["proceeds"] - firms,
    }
    return pd.DataFrame(parties | covered, years).reset_index()


def selection_table(accounts: Accounts) -> pd.DataFrame:
    """The start year's pools, if workers knew their sex and earnings decile's life table."""
    world, rows = accounts.world, []
    start, motive = world.start_year, world.pools.sale_motive
    births, awards = start - AGES, accounts.tally[1]["first_awards"]
    by_table = world.prices.by_table(births, start)[0, :, :-1]
    for born, paaws, own in zip(births.tolist(), awards, by_table, strict=True):
        mark = accounts.basis.years[start].marks[born]
        if paaws.any() and mark.actuarial_price:
            values = own * mark.price / mark.actuarial_price
            compulsory = float(np.average(values, weights=paaws))
            price, sold = voluntary_pool(values, paaws, motive)
            offered = compulsory * paaws.sum() * world.weight / BILLION
            rows.append((born, offered, compulsory, price, 1 - price / compulsory, sold))
    names = ["born", "awarded_value", "compulsory_price", "voluntary_price", "discount"]
    return pd.DataFrame(rows, columns=[*names, "share_sold"])


def implied_kappa(accounts: Accounts) -> pd.DataFrame:
    """For each year with observed prices, the κ whose markdowns fit them best, in logs.

    Only pools whose wage is two or more years off depend on κ. ``error`` is the root mean square.
    """
    pricing, prices = accounts.world.economy.pricing, accounts.world.prices
    quotes: dict[int, list[tuple[int, float]]] = {}
    for (year, born), cents in sorted(observed_prices(accounts.world).items()):
        maturity = int(prices.maturity(born, year))
        if maturity > 1 and pricing.equity_premium and pricing.exposure:
            actuarial = accounts.basis.years[year].marks[born].actuarial_price
            quotes.setdefault(year, []).append((maturity, np.log(cents / actuarial)))
    kappas = _KAPPAS[_KAPPAS * pricing.step <= 1] if quotes else _KAPPAS[:1]
    maturities = np.arange(len(AGES))
    models = (cointegrated_at(pricing, kappa) for kappa in kappas)
    markdowns, rows = np.log([model.markdown(maturities) for model in models]), []
    for year, found in quotes.items():
        ahead, observed = zip(*found, strict=True)
        errors = np.sqrt(((markdowns[:, list(ahead)] - observed) ** 2).mean(axis=1))
        rows.append((year, round(kappas[errors.argmin()], 3), len(found), errors.min()))
    return pd.DataFrame(rows, columns=["year", "kappa", "pools", "error"])
