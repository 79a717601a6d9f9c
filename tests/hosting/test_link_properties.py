"""Seeded properties of the link reader, on every page."""

import contextlib
import random
from urllib.parse import urlencode

import pytest

from sinkevo import InputError
from sinkevo.engine import links
from sinkevo.engine.setting import resolve
from sinkevo.scenarios import catalog
from tools import sampling

pytestmark = pytest.mark.parametrize("page", catalog.scenarios(), ids=lambda page: page.slug)

NOISE = [
    *"&=%+?#;,.-/ e019\0é∞",
    "%00",
    "%ff",
    "%ud800",
    "nan",
    "1e999",
    "1,000",
    "<script>",
    "off",
]


def settings(page, count):
    for view in page.views:
        for preset, values in sampling.at_random(page, view, count):
            with contextlib.suppress(InputError):
                yield resolve(page.slug, view.name, preset, values)


def same(one, other):
    return (one.view, one.preset, one.values) == (other.view, other.preset, other.values)


def test_a_link_restores_its_setting_in_any_order(page):
    luck = random.Random(page.slug)
    for setting in settings(page, 10):
        pairs = links.write(setting).query.split("&")
        luck.shuffle(pairs)
        restored, notices = links.read(page, "?" + "&".join([*pairs, "utm_source=mail"]))
        assert notices == []
        assert same(restored, setting)


@pytest.mark.slow
def test_a_mangled_link_opens_a_valid_setting_whose_own_link_is_clean(page):
    luck = random.Random(page.slug)
    for setting in settings(page, 20):
        query = list(links.write(setting).query)
        for _ in range(luck.randint(1, 5)):
            at = luck.randrange(len(query) + 1)
            query[at : at + luck.choice([0, 1, 3, 99])] = luck.choices(NOISE, k=luck.randint(0, 2))
        opened, notices = links.read(page, "".join(query))
        assert all(len(notice) < 1000 and notice.isprintable() for notice in notices)
        assert same(opened, resolve(page.slug, opened.view.name, opened.preset.name, opened.given))
        again, notices = links.read(page, links.write(opened).query)
        assert notices == []
        assert same(again, opened)


def test_a_bad_value_is_named_and_the_rest_of_the_link_is_kept(page):
    luck = random.Random(page.slug)
    for setting in settings(page, 5):
        if untouched := [name for name in setting.values if name not in setting.changed]:
            bad = {luck.choice(untouched): luck.choice(["nan", "1e999", "<b>", "-1e300"])}
            opened, notices = links.read(page, f"{links.write(setting).query}&{urlencode(bad)}")
            assert len(notices) == 1
            assert all(name in notices[0] for name in bad)
            assert same(opened, setting)
