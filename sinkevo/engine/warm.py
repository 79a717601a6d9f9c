"""What `sinkevo warm` computes."""

from collections.abc import Iterator

from sinkevo.engine.setting import Setting, resolve
from sinkevo.scenarios import catalog


def settings() -> Iterator[Setting]:
    """Each preset's own figure, and each page's other tabs at the preset that it opens on."""
    for scenario in catalog.scenarios():
        pairs = [(preset.view, preset.name) for preset in scenario.presets]
        pairs += [(view.name, scenario.presets[0].name) for view in scenario.views]
        for view, preset in dict.fromkeys(pairs):
            yield resolve(scenario.slug, view, preset, {})
