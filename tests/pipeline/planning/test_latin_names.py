from types import SimpleNamespace

from pipeline.planning.latin_names import latin_names


def test_only_names_in_other_scripts_get_the_maps_best_latin_name():
    ways = [
        {"name": "Աբովյան", "name:ru": "Абовяна"},
        {"name": "Աբովյան", "name:de": "Abowjan", "name:en": "Abovyan Street"},
        {"name": "ቦሌ", "name:ru": "Боле", "name:am-Latn": "Bole"},
        {"name": "Đường Łódź", "name:en": "Lodz Road"},
        {"name": "மவுண்ட்"},
    ]
    network = SimpleNamespace(edges=[SimpleNamespace(street=t["name"], tags=t) for t in ways])
    assert latin_names(network) == {"Աբովյան": "Abovyan Street", "ቦሌ": "Bole"}
