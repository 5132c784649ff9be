from collections import Counter

import pytest

from pipeline.centrelines.classes import class_tags
from pipeline.centrelines.fields import assign_fields
from pipeline.centrelines.one_ways import read_flows
from pipeline.inputs.columns import Choices
from tests.support.refusals import refusal

# Each column: its heading, its values, and the field that it holds, if any.
LAYERS = {
    "census": """LINEARID 11|11|12 -; TLID 1|2|3 id; FULLNAME Oak_St|Elm_St|I-_5 name;
        MTFCC S1400|S1400|S1100 class; LFROMADD 1|3|5 left_from; RTOADD 2|4|6 right_to""",
    "emergency": """OBJECTID 1|2|3 -; St_PreDir N|S|N name_prefix; St_Name Oak|Elm|Ash name;
        St_PosTyp Street|Avenue|Drive name_type; OneWay B|FT|TF one_way;
        RoadClass Local|Ramp|Local class; FromAddr_L 1|3|5 left_from; RCL_ID a|b|c id""",
    "in parts": """F_CROSS Oak_St|Elm_St|Ash_St -; STREET_NAM OAK|ELM|ASH name;
        STREET_TYP ST|AVE|ST name_type; PRE_DIR N|W|S name_prefix; DIR_TRAVEL B|F|T one_way;
        F_ZLEV 0|0|1 level_from; T_ZLEV 0|1|1 level_to; CLASS 4|4|1 class; TRANS_ID 1|2|3 id""",
    "flag and compass": """ONEWAY N|Y|Y -; ONEWAYDIR |N|S one_way; STNAME_ORD A_St|B_St|C_St name;
        XSTRLO D_St|E_St|F_St -; COMPKEY 1|2|3 id""",
    "words beside codes": """LINEAR_NAME Oak|Elm|Don -; LINEAR_NAME_FULL Oak_St|Elm_Rd|Don_R name;
        FEATURE_CODE 1|1|2 -; FEATURE_CODE_DESC Local|Local|River class; LO_NUM_L 1|3|5 left_from;
        ONEWAY_DIR_CODE 0|1|-1 one_way; CENTRELINE_ID 1|2|3 id""",
    "layer, not level": """cnn 1|2|3 id; lf_fadd 1|3|5 left_from; f_st A_ST|B_ST|C_ST -;
        streetname D_ST|E_ST|F_ST name; classcode 5|5|1 class; layer STREETS|PAPER|FREEWAYS kind""",
    "prefix, not flow": "DIR N|S|E name_prefix; NAME Oak|Elm|Ash name; TYPE St|Rd|Dr name_type",
    "spanish": """id 1|2|3 id; nomoficial MITRE|ROCA|PEÑA name; alt_izqini 1|101|201 left_from;
        sentido CRECIENTE|DOBLE|DECRECIENTE one_way; red_jerarq VÍA_LOCAL|VÍA_TRONCAL| class""",
    "from openstreetmap": """osm_id 1|2|3 id; fclass residential|footway|primary class;
        name A|B|C name; oneway B|F|T one_way; layer 0|0|1 level; bridge F|F|T bridge""",
    "no telling heading": "C1 1|1|2 -; C2 Oak_St|Elm_Rd|Broadway name; C3 Ann_Lee|Bo_Li| -",
}


@pytest.mark.parametrize("layer", LAYERS.values(), ids=LAYERS)
def test_fields_are_guessed_from_headings_and_values(layer):
    columns = [column.split() for column in layer.split(";")]
    values = {heading: text.replace("_", " ").split("|") for heading, text, _ in columns}
    assert assign_fields(values, Choices()) == {f: h for h, _, f in columns if f != "-"}


def test_the_planner_has_the_last_word():
    columns = {"NAME": ["Oak St"], "X": ["Roble"], "ONEWAY": ["Y"]}
    assert assign_fields(columns, Choices(columns={"x": "name", "3": "ignore"})) == {"name": "X"}
    for wrong, code in (({"Y": "name"}, "no_such_column"), ({"X": "nom"}, "unknown_field")):
        assert refusal(assign_fields, columns, Choices(columns=wrong)).code == f"sheet.{code}"


@pytest.mark.parametrize(
    ("values", "meanings"),
    [
        ("0 0 1 -1", "both along against"),
        ("B B F T", "both along against"),
        ("F F T", "both along"),
        ("N N Y", "both along"),
        ("N N S", "both along"),
        ("N S E", "north south east"),
        ("TW TW FT TF NV", "both along against closed"),
        ("2 2 1", "both along"),
        ("0 0 1 2", "both along against"),
        ("0 0 2", "both against"),
        ("Two-Way One-Way maybe", "both along"),
    ],
)
def test_a_one_way_code_is_read_by_the_company_it_keeps(values, meanings):
    assert list(read_flows(Counter(values.split())).values()) == meanings.split()


@pytest.mark.parametrize(
    ("value", "highway"),
    [
        ("ROAD", "residential"), ("Minor Arterial", "secondary"), ("Major Collector", "tertiary"),
        ("Expressway Ramp", "motorway_link"), ("Laneway", "service"), ("Major Railway", "no"),
        ("Proposed Local", "no"), ("S1710", "footway"), ("living_street", "living_street"),
        ("Non-Freeway Arterial", "primary"), ("Major Arterial Ramp", "primary_link"),
    ],
)  # fmt: skip
def test_classes(value, highway):
    assert class_tags(value)["highway"] == highway
