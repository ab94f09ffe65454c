"""The constants with which a description is learnt."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DescriptionConstants:
    """Each rule's comment ends with the value that turns it off.

    Seconds hold at ten steps a second or more, and stretch with the step at lower rates. A window
    is its Gaussian's standard deviation.
    """

    max_steps: int = 24_000  # that are learnt from; more would cost time and change little
    wild_gap: float = 10.0  # times any other value's deviation makes a value wild; inf
    clip: float = 5.0  # times a signal's peak deviation is the most that counts; inf
    odd_size: float = 4.0  # times larger or smaller than the median take is other units; inf
    rest_level: float = 0.15  # of the active level is still; 0
    rest_share: float = 0.2  # of the steps, under which rests are learnt from like the rest; 0
    rest_edge: float = 3.0  # seconds at each end of a rest that are learnt from
    # How much the blocks count: posture, range, speed, direction and phase; 0 each
    weights: tuple[float, ...] = (0.7, 0.85, 0.75, 0.6, 0.6)
    # The same for a lone take, whose postures cannot be those of different performers
    lone_weights: tuple[float, ...] = (0.9, 0.85, 0.75, 0.6, 0.45)
    travel_weights: tuple[float, ...] = (0.45, 0.25, 0.15)  # speed, forward speed, turning; 0 each
    phase_axes: int = 7
    sizes: tuple[int, int] = (12, 28)  # dimensions of the coarse view and the fine one
    trial_window: float = 0.35  # seconds, at which the typical duration is found
    trial_duration: float = 2.8  # seconds, for which the trial window is also the coarse one
    short_duration: float = 1.9  # seconds, under which it is found again at half the window; 0
    window_growth: float = 0.7  # the power by which the coarse window follows the duration; 0
    windows: tuple[float, float] = (0.12, 1.0)  # seconds: the fine one, and the longest coarse one
    lag: float = 1.7  # windows, over which a good direction changes little
    take_penalty: float = 2.5  # times a difference between takes counts against a direction; 0
    ridge: float = 0.6  # times the mean noise
    segments_a_column: float = 0.68  # with fewer, directions are slow by chance: more ridge; 0
    softening: float = 0.2  # of the mean length, see `toward_sphere`
    ample_segments: float = 110  # at which the second pass counts as much as the first; inf
    trials: tuple[tuple[int, int], ...] = ((8, 24), (12, 32), (16, 40), (20, 28)) * 2
    trial_penalty: float = 0.12  # typical durations, for a change of trial cluster; 0
    style_penalty: float = 5.0  # times what differs between takes within a cluster; 1
    change_penalty: float = 0.5  # times quick change, in the second pass; 0
    second_ridge: float = 0.6  # times the first pass's; 1
