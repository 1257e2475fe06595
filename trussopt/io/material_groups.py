"""The materials that a result or a deck gives its members, as [[groups]]."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any


def with_materials(groups: Any, materials: Mapping[Any, str]) -> Any:
    """`materials` are by member. A group that names none takes that of its members.

    One with members of several materials becomes a group for each. Nothing is validated.
    """
    if not isinstance(groups, list) or len(set(materials.values())) == 0:
        return groups
    by_name, found = {str(member): name for member, name in materials.items()}, []
    left, parts = dict(by_name), []
    for group in groups:
        members = group.get("members") if isinstance(group, dict) else None
        if not isinstance(members, list) or not members:
            found.append(group)
            continue
        own = defaultdict(list)
        for member in members:
            own[group.get("material") or by_name.get(str(member))].append(member)
            left.pop(str(member), None)
        first, *others = (group | {"members": each, "material": name} for name, each in own.items())
        found.append(first)
        parts += others
    for name in dict.fromkeys(left.values()):
        members = [member for member in materials if left.get(str(member)) == name]
        parts.append({"members": members, "material": name, "same_section": False})
    return found + parts
