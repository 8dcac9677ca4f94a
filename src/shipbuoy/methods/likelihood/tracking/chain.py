"""What the windows on one side in time say of the state, as it fades and as it starts afresh."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.methods.likelihood import climate, freeform
from shipbuoy.methods.likelihood.tracking.information import Information
from shipbuoy.methods.likelihood.tracking.state import ANY_ROLL, CURRENT, SEA, SENSOR, Layout, Link

_HOUR = 3600.0
_SLACK = 1.0  # s by which windows may seem to overlap

# How far the sea moves in an hour, as shares of the variance of the climate's modes and of its
# roughness. Fitted on `benchmarks/voyages.py`.
SEA_DRIFT = (0.03, 0.1)
TRUST = 0.3  # a window's weight for the others; the model's errors repeat from one to the next
# The same for the ship, all chosen: the current in m/s, and the rest as shares of their usual size.
_CURRENT_DRIFT, _SENSOR_DRIFT, _LOADING_DRIFT = 0.15, 0.01, 0.05
# Chosen.
_SEA_CHANGES = ((0.0, 0.97), (8.0, 0.02), (math.inf, 0.01))  # in hours of drift, and their chances
_NEW_LOADING = 0.001
# A window in which she hardly rolls cannot show a new roll period, but several in a row can. Their
# departures, in standard deviations, are summed as they fade by this factor, up to this limit.
_ROLL_FADING, _ROLL_CHANGED = 0.7, 5.0
_LEVELS = 12
_RUNNING = 0.25  # a window's share in a running mean
_LONGEST_SEA_GAP, _LONGEST_LOADING_GAP = 3 * _HOUR, 6 * _HOUR


@dataclass(frozen=True, eq=False)
class Sighting:
    """What one window says.

    Attributes:
        span: Its start and end.
        information: On its tracked parameters, counted from the vessel and the speed as given.
        sea: The parameters of a sea that fits it.
        width: The size of the RAOs' errors that it asks for.
        level: The logarithm of its own fit's variance, over that of its tracked fit.
        loading: Tells the loadings of the vessel file apart.
    """

    span: tuple[float, float]
    link: Link
    information: Information
    sea: Floats
    width: float
    level: float
    loading: float

    def backwards(self) -> Sighting:
        """The same, with time running the other way."""
        return replace(self, span=(-self.span[1], -self.span[0]))


@dataclass(frozen=True, eq=False)
class Memory:
    """What the windows up to one say of the state.

    The fields are those of its `Sighting` and its `Message`. The levels are the latest windows'.
    """

    span: tuple[float, float]
    layout: Layout
    information: Information
    sea: Floats
    width: float
    levels: tuple[float, ...]
    loading: float
    calm: bool = False
    roll_departure: float = 0.0


@dataclass(frozen=True, eq=False)
class Message:
    """What a chain tells a window, of the state and of the window's own tracked parameters.

    ``width`` is a running mean that takes in the window's own; ``levels`` are the others'.
    ``roll_departure`` is a fading sum of how far the windows' roll periods lie from the state's.
    """

    layout: Layout
    state: Information
    window: Information
    width: float
    levels: tuple[float, ...] = ()
    new_loading: bool = False
    roll_departure: float = 0.0


class Chain:
    """Takes windows in order. One that overlaps the last is told of the earlier ones alone."""

    def __init__(self, memories: tuple[Memory, ...] = ()) -> None:
        self.memories = memories

    def before(self, start: float) -> Memory | None:
        """The latest memory that shares no sample with a window."""
        return next((m for m in self.memories[::-1] if m.span[1] <= start + _SLACK), None)

    def takes(self, start: float) -> bool:
        """Whether a window would be remembered: it follows the last, or has grown from it."""
        last = self.memories[-1].span if self.memories else (math.inf, -math.inf)
        return not last[0] + _SLACK < start < last[1] - _SLACK

    def message(self, seen: Sighting) -> Message:
        """What the earlier windows say of this one, without what it shows to have changed."""
        link, memory = seen.link, self.before(seen.span[0])
        if memory is None or len(link.layout.motions) > len(memory.layout.motions):
            nothing = Information.none(len(seen.information.vector))
            return Message(link.layout, Information.none(link.layout.size), nothing, seen.width)
        layout, width = memory.layout, max(memory.width, seen.width)
        hours = (sum(seen.span) - sum(memory.span)) / 2 / _HOUR
        gap, sea = seen.span[0] - memory.span[1], _SeaPrior(memory.sea)
        state = memory.information.blurred(_drift(layout, link, sea, memory.width) * hours)
        anew = np.full(layout.loading.stop - layout.loading.start, max(width, 1))
        anew[len(anew) - layout.resonances :] = ANY_ROLL
        if memory.calm or gap > _LONGEST_SEA_GAP:
            state = sea.after(state, math.inf)
        if gap > _LONGEST_LOADING_GAP or seen.loading != memory.loading:
            state = _reloaded(state, layout.loading, anew)
        told = link.to_window(state, layout, memory.width)

        prior = _SeaPrior(seen.sea).with_ship(link.usual(width))
        reloaded = _reloaded(told, link.loading, link.usual(max(width, 1))[link.loading])
        choices = []
        for (drift, chance), new in product(_SEA_CHANGES, (False, True)):
            known = prior + sea.after(reloaded if new else told, drift)
            evidence = (known + seen.information).log_integral() - known.log_integral()
            choices.append((evidence + math.log(chance * (_NEW_LOADING if new else 1)), drift, new))
        _, drift, new = max(choices)
        if new:
            state, told = _reloaded(state, layout.loading, anew), reloaded
        width = width if new else memory.width + _RUNNING * (seen.width - memory.width)
        levels = () if drift or new or memory.calm or gap > _LONGEST_SEA_GAP else memory.levels
        state, told = sea.after(state, drift), sea.after(told, drift)
        message = Message(layout, state, told, width, levels, new)
        return message if new else _watching_roll(message, seen, prior, memory.roll_departure)

    def remember(self, seen: Sighting, message: Message) -> None:
        """Add a window, unless it overlaps the last."""
        if self.takes(seen.span[0]):
            layout, width = message.layout, message.width
            state = message.state + seen.link.to_state(seen.information * TRUST, layout, width)
            levels = (*message.levels, seen.level)[-_LEVELS:]
            latest = Memory(
                seen.span,
                layout,
                state,
                seen.sea,
                width,
                levels,
                seen.loading,
                roll_departure=message.roll_departure,
            )
            self.memories = (*filter(None, [self.before(seen.span[0])]), latest)

    def becalm(self) -> None:
        """She has come into shelter, so the sea is forgotten."""
        self.memories = tuple(replace(memory, calm=True) for memory in self.memories)


def expected(memory: Memory, sizes: Floats) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of the ship's state, given its usual sizes."""
    known = memory.information + _SeaPrior(memory.sea).with_ship(sizes)
    covariance = np.linalg.inv(known.matrix)
    return (covariance @ known.vector)[: len(sizes)], np.sqrt(np.diagonal(covariance))[: len(sizes)]


def prior_of(seen: Sighting) -> Information:
    """A rough prior on a window's tracked parameters."""
    return _SeaPrior(seen.sea).with_ship(seen.link.usual(seen.width))


class _SeaPrior:
    """The one Gaussian for all seas, laid on the peak and the direction of one."""

    def __init__(self, sea: Floats) -> None:
        prior = climate.shipped()
        (self._mean,), (modes,) = prior.gaussians(prior.nearest(sea)[None])
        self._covariance = modes.T @ modes + climate.roughness()
        self.drift = SEA_DRIFT[0] * modes.T @ modes + SEA_DRIFT[1] * climate.roughness()

    def after(self, known: Information, hours: float) -> Information:
        """What is left of some knowledge, once the sea has drifted for so long."""
        if math.isinf(hours):
            return known.without(SEA, self._mean, self._covariance)
        noise = np.zeros_like(known.matrix)
        noise[SEA, SEA] = self.drift * hours
        return known.blurred(noise) if hours else known

    def with_ship(self, sizes: Floats) -> Information:
        """This prior, after independent ones of mean zero."""
        matrix = np.diag(np.append(sizes**-2, np.zeros(freeform.SIZE)))
        matrix[SEA, SEA] = np.linalg.inv(self._covariance)
        return Information(matrix, matrix[:, SEA] @ self._mean)


def _watching_roll(message: Message, seen: Sighting, prior: Information, before: float) -> Message:
    """The message, without her roll period once the windows have kept showing another."""
    layout, in_window = message.layout, message.layout.tracked_roll
    if layout.roll is None or in_window is None or layout != seen.link.layout:
        return message
    in_state = layout.natural.start + layout.roll
    own, own_variance = (prior + seen.information).marginal(in_window)
    told, told_variance = (prior + message.window).marginal(in_window)
    departure = _ROLL_FADING * before + (own - told) / math.sqrt(own_variance + told_variance)
    if abs(departure) < _ROLL_CHANGED:
        return replace(message, roll_departure=departure)
    state, window = (
        _reloaded(known, slice(place, place + 1), np.array([ANY_ROLL]))
        for known, place in ((message.state, in_state), (message.window, in_window))
    )
    return replace(message, state=state, window=window)


def _loading_sd(layout: Layout, link: Link) -> Floats:
    """The usual size of the state's curves and resonances."""
    sd = np.ones(layout.loading.stop - layout.loading.start)
    own = link.sd[len(link.sd) - layout.resonances :] if link.layout == layout else 0.2
    sd[len(sd) - layout.resonances :] = own
    return sd


def _reloaded(known: Information, loading: slice, sd: Floats) -> Information:
    return known.without(loading, 0 * sd, np.diag(sd**2))


def _drift(layout: Layout, link: Link, sea: _SeaPrior, width: float) -> Floats:
    """The covariance of an hour's change in the state."""
    sd = np.zeros(layout.size)
    sd[SENSOR], sd[CURRENT] = _SENSOR_DRIFT * link.sd[SENSOR], _CURRENT_DRIFT
    sd[layout.loading] = _LOADING_DRIFT * _loading_sd(layout, link) * width
    covariance = np.diag(sd**2)
    covariance[SEA, SEA] = sea.drift
    return covariance
