"""The audit at each crossing: by the border's rule or at a post, for a loaded or an empty truck."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geodata.inputs.borders import CLOSED
from geodata.inputs.posts import NO_POST, Crossings, Posts
from geodata.travel.matrix import Passage


class Charges(NamedTuple):
    """By crossing."""

    crossings: Crossings
    post: np.ndarray
    audit_s: np.ndarray  # or CLOSED
    at_posts_time: np.ndarray
    idle_posts: list[str]


@dataclass(frozen=True, eq=False)
class Audits:
    loaded_s: np.ndarray  # an `audit_table`
    posts: Posts = field(default_factory=Posts)
    empty_s: np.ndarray | None = None  # an `empty_table`, if these are an empty truck's audits
    waived: tuple[tuple[int, int], ...] = ()  # borders whose audits take `waived_s`, both ways
    waived_s: int = 0

    def __repr__(self) -> str:
        """In full, since it serves as a key of the cache."""
        empty_s = None if self.empty_s is None else self.empty_s.tolist()
        return repr((self.loaded_s.tolist(), self.posts, empty_s, self.waived, self.waived_s))

    @property
    def by_rule(self) -> np.ndarray:
        """Seconds of audit away from the posts, or CLOSED, by [from, to]."""
        table = self.loaded_s
        if self.empty_s is not None:
            table = np.where(np.isnan(self.empty_s), table, self.empty_s)
        return np.where(self._is_waived & (table != CLOSED), self.waived_s, table).astype(np.int32)

    @cached_property
    def off_road_s(self) -> np.ndarray:
        """The same, for the way between a stop and its road, on which no post stands."""
        is_crossing = ~np.eye(len(self.loaded_s), dtype=bool)
        return np.where(is_crossing & self.posts.only, CLOSED, self.by_rule)

    def charge(self, crossings: Crossings) -> Charges:
        """A post's own time beats the rule's, but opens no border that a rule closes."""
        post, idle_posts = self.posts.assign(crossings)
        border = crossings.origin, crossings.destination
        by_rule, own_s = self.by_rule[border], self._own_s(post, border)
        at_posts_time = ~np.isnan(own_s) & ~self._is_waived[border]
        audit_s = np.where(at_posts_time, own_s, by_rule)
        audit_s[(by_rule == CLOSED) | (self.posts.only & (post == NO_POST))] = CLOSED
        return Charges(crossings, post, audit_s, at_posts_time, idle_posts)

    def passage(self, charges: Charges, number: int, drive_s: float) -> Passage:
        crossings, audit_s = charges.crossings, int(charges.audit_s[number])
        post = None if charges.post[number] == NO_POST else self.posts.places[charges.post[number]]
        return Passage(
            origin=int(crossings.origin[number]),
            destination=int(crossings.destination[number]),
            point=tuple(crossings.points[number].tolist()),
            drive_s=drive_s,
            audit_s=audit_s,
            post=post.name if post else None,
            at_posts_time=bool(charges.at_posts_time[number]),
            hours=post.hours if post and audit_s else None,
            away_from_posts=bool(self.posts.places) and post is None,
        )

    def passage_off_road(
        self, origin: int, destination: int, point: tuple[float, float], drive_s: float
    ) -> Passage:
        return Passage(
            origin=origin,
            destination=destination,
            point=point,
            drive_s=drive_s,
            audit_s=int(self.off_road_s[origin, destination]),
            away_from_posts=bool(self.posts.places),
        )

    @property
    def _is_waived(self) -> np.ndarray:
        is_waived = np.zeros(self.loaded_s.shape, bool)
        for one, other in self.waived:
            is_waived[one, other] = is_waived[other, one] = True
        return is_waived

    def _own_s(self, post: np.ndarray, border: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        """NaN where the rule decides. With no time for empty trucks, a post takes the shorter."""
        times = [(each.audit_s, each.empty_s) for each in self.posts.places]
        loaded_s, empty_s = np.array([*times, (None, None)], float)[post].T
        if self.empty_s is None:
            return np.asarray(loaded_s)
        otherwise_s = np.where(self.empty_s[border] < loaded_s, np.nan, loaded_s)
        return np.where(np.isnan(empty_s), otherwise_s, empty_s)
