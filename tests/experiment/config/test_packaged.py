import pytest
from hydra import compose, initialize_config_dir

from gravexp.experiment.config import packaged
from gravexp.experiment.config.composition import compose_runs
from gravexp.experiment.config.library import PACKAGED
from gravexp.experiment.config.packaged import groups
from gravexp.experiment.config.safe_yaml import write_yaml

CHOICES = [
    f"{group}={choice}"
    for group, offered in groups().items()
    if group != "experiment"
    for choice in offered
]


@pytest.mark.parametrize("experiment", groups()["experiment"])
def test_every_experiment_composes_and_its_printed_config_is_the_same_run(
    experiment, settings_of, workdir
):
    needed = ["body.density=0.3"] if experiment == "invert" else []
    settings = compose_runs([f"experiment={experiment}", *needed])[0].settings
    (workdir / "again.yaml").write_text(write_yaml(settings.model_dump(mode="json")), "utf-8")
    assert settings_of("again.yaml") == settings
    assert PACKAGED.experiments()[experiment]


@pytest.mark.parametrize("choice", CHOICES)
def test_every_choice_of_a_group_composes(choice, settings_of):
    group, name = choice.split("=")
    chosen = getattr(settings_of("experiment=synthetic", choice), group)
    assert getattr(chosen, "kind", name) == name


def test_a_host_hydra_application_is_left_as_it_was(tmp_path, settings_of):
    (tmp_path / "host.yaml").write_text("answer: 42")
    packaged._compose.cache_clear()
    with initialize_config_dir(str(tmp_path), version_base="1.3"):
        assert settings_of("experiment=synthetic").method == "bodies"
        assert compose("host").answer == 42
