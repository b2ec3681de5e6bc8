"""`adaptive` in plain Python, with none of the C file's shortcuts: it works out a page's worth
afresh each time, and looks at every page to find the victim. It has no daemon, and so no runs."""
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, count

BAND_STARTS = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96]
RANK_STARTS = [0, 1, 2, 3, *(quarters << shift for shift in range(15) for quarters in (4, 5, 6, 7))]


def interval(starts, number):
    return sum(start <= number for start in starts) - 1


@dataclass(eq=False)
class Page:
    number: int
    identity: int  # Pages are numbered from 0 in order of first appearance.
    kind: tuple = ("new",)
    age: int = 0
    usual_gap: int = 16 * interval(BAND_STARTS, 16)
    place: tuple = (None,)  # Its rank, and when it joined that rank.
    referenced: bool = False

    @property
    def band(self):
        return interval(BAND_STARTS, self.age)


class Adaptive:
    def __init__(self, size):
        self.size, self.effort = size, min(2 + 12288 // size, 8)
        self.frames, self.ghosts, self.identities = [], {}, {}
        self.uses, self.visits = Counter(), Counter()
        self.learned = Counter(), Counter()
        self.hand = self.lru_reach = self.within_reach = self.behind_lru = 0
        self.learning, self.lessons, self.steps_since_lesson = False, 1, 0
        self.clock, self.newest, self.evicting = count(), None, False

    def begin_turn(self):
        change = 1 if self.within_reach < self.size else -1
        self.lru_reach, self.within_reach = min(max(self.lru_reach + change, 0), 127), 0
        self.behind_lru -= int(self.behind_lru / 16)

    def learn_if_due(self):
        self.steps_since_lesson += self.learning
        if self.steps_since_lesson == 64 + self.lessons % 256 + self.size // 16:
            self.lessons, self.steps_since_lesson = self.lessons + 1, 0
            self.learned = self.uses.copy(), self.visits.copy()
            for tally in (self.uses, self.visits) if self.lessons % 256 == 0 else ():
                for cell in tally:
                    tally[cell] //= 2

    def worth(self, page):
        """The best rate of use over a stretch of up to three bands, from the page's own."""
        uses, visits = self.learned
        bands = range(len(BAND_STARTS))[page.band:][:3]
        gains = accumulate(uses[page.kind, band] + 2 for band in bands)
        costs = accumulate(visits[page.kind, band] + 4 + band**2 for band in bands)
        return interval(RANK_STARTS, max(65536 * gain // cost for gain, cost in zip(gains, costs)))

    def rank(self, page):
        sheltered = self.behind_lru > 32 and page.age <= self.lru_reach
        rank = self.worth(page) + 2 * self.effort * sheltered
        if rank != page.place[0]:
            page.place = rank, next(self.clock)

    def count_use(self, page, faulted):
        self.uses[page.kind, page.band] += 1
        self.visits[page.kind, page.band] += 1
        self.within_reach += 1
        if faulted and page.age < self.lru_reach:
            self.behind_lru += 32
        if not faulted and page.age > self.lru_reach:
            self.behind_lru -= 16
        page.kind = page.usual_gap // 32, faulted
        page.usual_gap = (3 * page.usual_gap + 16 * page.band) // 4
        page.age, page.referenced = 0, False
        self.rank(page)

    def count_idle_turn(self, page):
        self.visits[page.kind, page.band] += 1
        self.within_reach += page.age < self.lru_reach
        page.age = min(page.age + 1, 127)

    def visit(self, page):
        """Returns whether the page had been used."""
        if page is self.newest:
            return False
        if page.referenced:
            self.count_use(page, faulted=False)
            return True
        self.count_idle_turn(page)
        self.rank(page)
        return False

    def move_hand(self):
        idle = 0
        for _ in range(min(4 * self.effort, self.size)):
            idle += self.hand >= len(self.frames) or not self.visit(self.frames[self.hand])
            for place in range(self.hand * self.effort, (self.hand + 1) * self.effort):
                if place in self.ghosts:
                    self.count_idle_turn(self.ghosts[place])
            self.hand = (self.hand + 1) % self.size
            if self.hand == 0:
                self.begin_turn()
            self.learn_if_due()
            if idle == self.effort:
                break

    def place_of_ghost(self, page):
        return page.identity % (self.size * self.effort)

    def evict(self):
        if self.evicting:  # Until now the hand has moved after each load.
            self.move_hand()
        self.evicting = True
        while True:
            page = min(self.frames, key=lambda page: page.place)
            if page is self.newest or not page.referenced:
                break
            self.count_use(page, faulted=False)
        page.place = (None,)
        self.ghosts[self.place_of_ghost(page)] = page
        return page

    def load(self, number, victim):
        if self.newest:
            self.newest.referenced = False
        page = Page(number, self.identities.setdefault(number, len(self.identities)))
        if self.ghosts.get(self.place_of_ghost(page), Page(None, None)).number == number:
            page = self.ghosts.pop(self.place_of_ghost(page))
            self.count_use(page, faulted=True)
            self.learning = True
        else:
            self.rank(page)
        self.newest = page
        if victim:
            self.frames[self.frames.index(victim)] = page
        else:
            self.frames.append(page)
            if len(self.frames) > self.size // 2:
                self.move_hand()
        return page


def victims(references, frames):
    memory, resident = Adaptive(frames), {}
    for number, _ in references:
        if number not in resident:
            victim = memory.evict() if len(resident) == frames else None
            if victim:
                yield resident.pop(victim.number).number
            resident[number] = memory.load(number, victim)
        resident[number].referenced = True
