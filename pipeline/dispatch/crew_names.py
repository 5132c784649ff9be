"""Finds the crews that a foreman names, however the names are typed."""

from collections.abc import Iterable, Mapping, Sequence

from pipeline.core.errors import InputError
from pipeline.core.ids import natural_order
from pipeline.dispatch.orders import OnCall, Shortage
from pipeline.inputs.names import fold, nearest
from pipeline.model.plan import Plan


def truck_ids(plan: Plan) -> list[str]:
    return list(dict.fromkeys(route.crew for route in plan.routes if route.vehicle == "truck"))


def machine_ids(plan: Plan) -> list[str]:
    crews = {route.crew for route in plan.routes if route.vehicle == "machine"}
    return sorted(crews, key=natural_order)


def identify_shortage(plan: Plan, shortage: Shortage) -> Shortage:
    """The same shortage with ids only, each once and in the plan's order."""
    sweepers = {sweeper.id: sweeper.name for sweeper in plan.sweepers}
    vehicles = dict.fromkeys([*truck_ids(plan), *machine_ids(plan)])
    return Shortage(
        absent=_identify("sweeper", shortage.absent, sweepers),
        trucks_out=_identify("truck", shortage.trucks_out, vehicles),
        overtime_minutes=shortage.overtime_minutes,
    )


def identify_on_call(plan: Plan, vehicles: Iterable[OnCall]) -> tuple[OnCall, ...]:
    own = {fold(route.crew): route.crew for route in plan.routes}
    taken = {fold(sweeper.id) for sweeper in plan.sweepers}
    named = []
    for vehicle in vehicles:
        key = fold(vehicle.id)
        if key in taken:
            raise InputError("dispatch.vehicle_name_taken", name=vehicle.id)
        taken.add(key)
        named.append(vehicle.model_copy(update={"id": own.get(key, vehicle.id)}))
    return tuple(named)


def _identify(kind: str, given: Sequence[str], names: Mapping[str, str | None]) -> tuple[str, ...]:
    meanings: dict[str, list[str]] = {}
    for id, name in names.items():
        meanings.setdefault(fold(name or id), []).append(id)
    meanings |= {fold(id): [id] for id in names}
    found = set()
    for word in given:
        ids = meanings.get(fold(word), [])
        if len(ids) > 1:
            raise InputError("dispatch.name_shared", name=word, ids=", ".join(ids))
        if not ids:
            known = [*names, *filter(None, names.values())]
            hint = nearest(word, known) or next(iter(known), "-")
            raise InputError(f"dispatch.unknown_{kind}", name=word, nearest=hint)
        found.add(ids[0])
    return tuple(id for id in names if id in found)
