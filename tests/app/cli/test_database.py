from pathlib import Path

from tests.support.service import PASSWORD


def test_a_town_moves_to_postgres_with_two_commands(sweepplan, postgres_url):
    sweepplan("users", "add", "Ana", stdin=PASSWORD)
    assert "accounts: 1" in sweepplan("backup", "backups/town #1?.db").out
    assert [path.name for path in Path("backups").iterdir()] == ["town #1?.db"]
    restore = ("restore", "backups/town #1?.db")
    assert sweepplan(*restore, database_url=postgres_url).code == 0
    assert sweepplan("users", "list", database_url=postgres_url).out == "Ana\tadmin\n"
    assert "--replace" in sweepplan(*restore, database_url=postgres_url).refusal()
    assert sweepplan(*restore, "--replace", database_url=postgres_url).code == 0


def test_a_mistaken_backup_is_refused(sweepplan):
    assert "no database at" in sweepplan("backup", "town.db").refusal()
    assert sweepplan("migrate").code == 0
    assert "database itself" in sweepplan("backup", "data/../data/sweepplan.db").refusal()
    assert "absent.db" in sweepplan("restore", "absent.db").refusal()
