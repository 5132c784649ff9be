"""coverage.geojson: each kerb of a plan, with what the traces show of it."""

import json
from dataclasses import asdict
from datetime import datetime, tzinfo
from typing import Any

from pipeline.core.units import to_km
from pipeline.tracking.coverage import Covered
from pipeline.tracking.verification import Verification


def write_coverage(result: Verification) -> bytes:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": kerb.line},
            "properties": {
                "kind": "kerb",
                "id": kerb.id,
                "side": kerb.side,
                "street": kerb.street,
                "service": kerb.service,
                "zone": kerb.zone,
                "metres": kerb.metres,
                "due": kerb.id in result.due,
                **_properties(result.covered.get(kerb.id, Covered("not_due")), result.zone),
            },
        }
        for kerb in result.plan.kerbs
    ]
    traces = [
        {
            "vehicle": each.vehicle,
            "fixes": each.fixes,
            "seconds_apart": round(each.usual_seconds, 1),
            "matched_share": round(each.matched_share, 3),
            "matched_km": round(to_km(each.matched_metres), 3),
        }
        for each in result.followed
    ]
    collection = {
        "type": "FeatureCollection",
        "date": result.when and result.when.isoformat(),
        "time_zone": str(result.zone),
        "summary": {
            "planned_km": round(to_km(result.planned_metres), 3),
            "swept_km": round(to_km(result.swept_metres()), 3),
            "swept_not_due_km": round(to_km(result.swept_metres(due=False)), 3),
        },
        "traces": traces,
        "speeds": [asdict(speed) for speed in result.speeds],
        "warnings": [{"code": n.code, "message": n.text()} for n in result.notices],
        "attribution": "© OpenStreetMap contributors",
        "features": features,
    }
    return json.dumps(collection, ensure_ascii=False, separators=(",", ":")).encode()


def _properties(covered: Covered, zone: tzinfo) -> dict[str, Any]:
    def clock(time: float | None) -> str | None:
        return None if time is None else datetime.fromtimestamp(round(time), zone).isoformat()

    return {
        "swept": round(covered.swept, 3),
        "uncertain": round(covered.uncertain, 3),
        "state": covered.state,
        "cause": covered.cause,
        "from": clock(covered.began),
        "to": clock(covered.ended),
        "kmh": covered.kmh,
        "vehicles": ", ".join(covered.vehicles) or None,
    }
