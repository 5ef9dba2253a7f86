import pytest

from gravexp.errors import InputError
from gravexp.experiment.config.composition import compose_runs


@pytest.fixture
def settings_of(workdir):
    def compose(*arguments):
        [composition] = compose_runs([str(argument) for argument in arguments])
        return composition.settings

    return compose


@pytest.fixture
def refusal_of(workdir):
    def compose(*arguments, multirun=False):
        with pytest.raises(InputError) as refusal:
            compose_runs([str(argument) for argument in arguments], multirun=multirun)
        return str(refusal.value)

    return compose
