from dataclasses import FrozenInstanceError

import pytest

from pipeline.core.snapshots import restore, snapshot
from pipeline.model.plan import Kerb
from tests.support.small_plan import small_plan


def test_a_restored_plan_is_equal_frozen_and_shares_what_it_shared():
    plan = small_plan()
    restored, kerbs = restore(snapshot((plan, {plan.kerbs[0]})))
    (kerb,) = kerbs
    assert restored == plan
    assert kerb is restored.kerbs[0]
    assert type(kerb) is Kerb
    with pytest.raises(FrozenInstanceError):
        kerb.metres = 0
