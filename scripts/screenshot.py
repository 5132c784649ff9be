"""Plan the sample town and save a picture of the workbench for the README.

Usage: python -m scripts.screenshot
"""

from pathlib import Path

from benchmarks.workbench import running_site

PICTURE = Path(__file__).resolve().parents[1] / "docs/images/workbench.png"


def main() -> None:
    with running_site() as site, site.browser(scale=1.25) as page:
        plan_id = site.plan(site.wait_for("/maps", site.api.post("/maps/sample")))
        with page.expect_response("**/layers/steps*"):
            page.goto(f"{site.url}/#/plans/{plan_id}")
        page.wait_for_load_state("networkidle")
        page.screenshot(path=PICTURE)


if __name__ == "__main__":
    main()
