import numpy as np
import pytest

import paaw


def test_wage_bonds_match_the_closed_form():
    table = paaw.price_wage_bonds(np.array([1, 20, 75]), overrides={"economy.wage_growth": "1.1%"})
    # The markdowns are those checked against GZ 2011; the rest is by hand.
    expected = [m * (1.011 / 1.023) ** j for j, m in ((1, 1), (20, 0.506827), (75, 0.032822))]
    assert table["price"].tolist() == pytest.approx(expected, abs=1e-6)


def test_paaws_are_priced_as_the_command_does_and_cost_more_for_women(cli):
    women, men = (paaw.price_paaws(1980, "fastest", sex=sex) for sex in "FM")
    printed = cli("price", "paaw", "--born=1980", "--scenario=fastest", "--sex=f", "--format=csv")
    assert women.to_csv(index=False) == printed.stdout
    assert women["price"][0] > men["price"][0]
