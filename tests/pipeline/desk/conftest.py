import datetime
from itertools import count

import pytest

from pipeline.desk.access.addresses import Address
from pipeline.desk.access.serving import serving
from tests.pipeline.desk.access.asking import TOKEN
from tests.pipeline.desk.desks import DeskDay, write_desk_workspace

_dates = (datetime.date(2026, 3, 2) + datetime.timedelta(days) for days in count())


@pytest.fixture(scope="session")
def shared_desk(tmp_path_factory):
    """One for many tests, since its worker takes seconds to start."""
    config = write_desk_workspace(tmp_path_factory.mktemp("desk"))
    with serving(config, Address(port=0), TOKEN) as served:
        yield served


@pytest.fixture
def desk_day(shared_desk):
    """A date of its own there, with no orders yet. Settings and pins are put back afterwards."""
    config = shared_desk.desk.config
    settings = config.read_bytes()
    yield DeskDay(shared_desk, str(next(_dates)))
    config.write_bytes(settings)
    config.with_name("divisa.pins.json").unlink(missing_ok=True)
