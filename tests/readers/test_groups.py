"""Rows are grouped alike whether or not a file has them in order."""

import numpy as np
import pandas as pd
import pytest

from minimax.readers.air.texts import groups


@pytest.mark.parametrize("in_order", [False, True])
@pytest.mark.parametrize("rows", [0, 1, 500])
def test_groups_agree_with_pandas(rows, in_order):
    table = pd.DataFrame(np.random.default_rng(rows).integers(-3, 9, (rows, 2)))
    if in_order:
        table = table.sort_values([0, 1])
    group, firsts = groups(table[0].to_numpy(), table[1].to_numpy())
    assert group.tolist() == table.groupby([0, 1], sort=False).ngroup().tolist()
    assert firsts.tolist() == np.flatnonzero(~table.duplicated()).tolist()
