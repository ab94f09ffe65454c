"""The constants with which samples become behaviours."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DiscoveryConstants:
    """Each rule's comment ends with the value that turns it off. Durations are in typical ones."""

    min_variant: float = 0.4  # durations in all, under which a variant is a sliver; 0
    min_behavior: float = 0.8  # durations in all, or a twentieth of the steps if that is less; 0
    min_share: float = 0.2  # of an equal share, to count toward a given number of behaviours; 0
    cut: float = 0.46  # the distance under which variants are one behaviour; 0
    separation_power: float = 0.35  # with which separation weighs on the cosine distance; 0
    clear_separation: float = 4.0  # standard deviations, at which it leaves the distance alone
    pooled_steps: float = 30  # of all variants' scatter are added to each one's own; 0
    movement_power: float = 0.35  # with which the movement distance weighs on it; 0
    same_take_penalty: float = 0.2  # on joining variants that occur in the same takes; 0
    lasting_penalty: float = 2.0  # on joining two long, steady stretches of one take; 0
    lasting_seconds: float = 6.0  # that count as long
    few_segments: float = 40  # above which that penalty fades
    switch_cost: float = 0.12  # durations of a step's cost of one, for a change of behaviour; 0
    decodings: int = 2  # each from the means of the one before; 1
