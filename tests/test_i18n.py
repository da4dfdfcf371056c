import copy
import json
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from html import escape
from string import Formatter

import pytest

from glpea_core import InputError
from glpea_core.messages import message, plural
from glpea_core.model.formatting import furnace_name, listed, money, paragraph, tonnes
from glpea_core.model.months import month_label
from glpea_io import catalogues
from glpea_io.i18n import LANGUAGES, PSEUDO, from_json, language, marked, to_json, translate
from tests.helpers import small_smelter


def in_language(code, text):
    with language(code):
        return translate(text)


def last(text):
    return text if isinstance(text, str) else text[-1]


def places(text):
    fields = {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name is not None}
    return fields, text.count("**")


@pytest.mark.parametrize("code", LANGUAGES[1:])
def test_every_message_has_a_translation_with_the_same_places(code):
    catalogue, faults = catalogues.read(code), []
    source = [entry for entry in catalogues.extracted() if entry.id]
    for entry in source:
        found = catalogue.get(entry.id, entry.context)
        if not (found and last(found.string)) or found.fuzzy:
            faults.append(("untranslated", entry.id))
        elif places(last(found.string)) != places(last(entry.id)):
            faults.append(("other places", entry.id))
    assert faults == []
    assert len(catalogue) == len(source)


@pytest.mark.parametrize(
    ("value", "english", "chinese"),
    [
        (month_label("2027-04"), "Apr 2027", "2027年4月"),
        (furnace_name("#1"), "#1", "1号炉"),
        (furnace_name("North"), "North", "North"),
        (money(184_510_000, "CNY"), "184.5 M CNY", "18,451万元"),
        (money(-215_340, "CNY"), "−215,340 CNY", "−21.5万元"),
        (money(1_130_000, "EUR", signed=True), "+1.13 M EUR", "+113万欧元"),
        (money(4585, "CNY"), "4,585 CNY", "4,585元"),
        (listed([tonnes(1), tonnes(2), "x"]), "1 t, 2 t and x", "1吨、2吨和x"),
    ],
)
def test_values_are_written_as_each_language_writes_them(value, english, chinese):
    assert (value, translate(value), in_language("zh", value)) == (english, english, chinese)


def test_an_error_is_english_and_is_translated_where_it_is_shown():
    with language("zh"), pytest.raises(InputError) as caught:
        small_smelter(names=["#1", "#2"], min_stop=[0, 1])
    error = pickle.loads(pickle.dumps(caught.value))
    assert str(error) == "Shortest stop of furnace #1 is 0. Enter 1 or more."
    assert in_language("zh", error.problems[0]) == "1号炉的最短停炉时间为0。请输入不小于1的数。"


@pytest.mark.parametrize(
    "changes",
    [{"demand": [900] * 4}, {"max_restarts": 0}, {"can_stop": False}, {"penalty": [-1] * 4}],
)
def test_no_word_of_a_plants_problems_bypasses_the_catalogue(changes):
    with pytest.raises(InputError) as caught:
        small_smelter(**changes)
    shown = [in_language(PSEUDO, problem) for problem in caught.value.problems]
    assert re.findall("[A-Za-z]{2,}", " ".join(shown)) == []


def test_a_message_survives_saving_and_copying():
    text = paragraph(plural("{count} day", "{count} days", 2), money(2e6, "CNY"), "typed")
    for twin in (from_json(json.loads(json.dumps(to_json(text)))), copy.deepcopy(text)):
        assert twin == "2 days 2 M CNY typed"
        assert in_language("zh", twin) == in_language("zh", text) != text


def test_a_users_text_is_neither_a_template_nor_markup():
    text = message("Saves **{name}** now", name="<{x}**>")
    assert text == "Saves <{x}**> now"
    assert marked(text, escape, "<b>{}</b>") == "Saves <b>&lt;{x}**&gt;</b> now"


def test_each_thread_has_its_own_language():
    with language("zh"), ThreadPoolExecutor() as pool:
        assert pool.submit(in_language, "en", tonnes(5)).result() == "5 t"
        assert translate(tonnes(5)) == "5吨"
