/* Adaptive: learns what a page is worth from what became of pages like it, and evicts the page that
 * is worth least. A hand reads the reference bits, and counts how often a page of each kind and age
 * turns out to have been used. Worth is the uses to be expected for each turn of the hand that the
 * page keeps its frame: the "hit density" of Beckmann and others (2018). See docs/adaptive.md.
 *
 * Cost: the reference bit, no tick, and constant time for each fault on average.
 * Weakness: it expects the future to be like the past, so a change of habit costs it faults. */
#include "policy.h"

enum {
    MAX_AGE = 127,
    BANDS = 14,        /* Ages fall into bands: 0, 1, 2, 3, 4-5, 6-7, 8-11 and so on to 96-127. */
    KINDS = BANDS + 1, /* count_use() gives all kinds but the last, */
    NEW = KINDS - 1,   /* which is that of a page before its second use. */
    RANKS = 96,        /* Worth reaches rank 60, and rank_frame() adds up to 32. */
    ONE = 16,          /* Fractions are counted in sixteenths. */
};

struct record {
    page_t page;             /* NO_PAGE in an empty frame or an unused ghost. */
    unsigned char age;       /* Turns of the hand since the page was last found used. */
    unsigned char usual_gap; /* A moving mean of the bands in which it was found used. */
    unsigned char kind, rank;
    bool in_run; /* It came back just after its neighbour, so they can share a disk request. */
};

struct state {
    frame_t frames, hand, loads;
    frame_t newest;  /* Its bit tells nothing, because the access that faulted sets it. */
    unsigned effort; /* Steps of the hand for each load, and also ghosts for each frame. */
    unsigned lowest; /* The ranks below this one are empty. */
    bool evicting, learning, for_daemon;
    uint64_t steps_owed, steps_to_lesson, lessons;
    uint64_t lru_reach, within_reach; /* LRU holds the pages up to this age. This turn met these. */
    int64_t behind_lru;               /* By how many faults LRU has lately done better. */
    page_t returned[16];              /* Some pages that came back lately. */
    struct record *records, *ghosts;
    struct frame_queue ranks[RANKS]; /* Each frame in use is in one of these. */
    uint64_t uses[KINDS][BANDS], visits[KINDS][BANDS];
    uint16_t worth[KINDS][BANDS], band_of[MAX_AGE + 1];
};

/* A logarithm that rises by `steps` each time that the number doubles. */
static unsigned log_scale(uint64_t number, uint64_t steps)
{
    unsigned result = 0;
    for (; number >= 2 * steps; number /= 2)
        result += steps;
    return result + number;
}

/* A page may be worth keeping through an idle age for the sake of a busy one that follows. So its
 * worth is the best rate of use over one, two or three bands. A few imagined visits stand in for
 * evidence. They say what LRU says: the older a page, the less it is used. */
static unsigned estimate_worth(const uint64_t *uses, const uint64_t *visits, uint64_t first)
{
    uint64_t used = 0, visited = 0, best = 0;
    for (uint64_t band = first; band < first + 3 && band < BANDS; band++) {
        used += uses[band] + 2;
        visited += visits[band] + 4 + band * band;
        if (used << 16 > best * visited)
            best = (used << 16) / visited;
    }
    return log_scale(best, 4);
}

static void learn(struct state *self)
{
    bool forget = ++self->lessons % 256 == 0; /* Halving the counts lets old habits fade. */
    for (unsigned kind = 0; kind < KINDS; kind++) {
        for (unsigned band = 0; band < BANDS; band++) {
            self->worth[kind][band] = estimate_worth(self->uses[kind], self->visits[kind], band);
            self->uses[kind][band] >>= forget;
            self->visits[kind][band] >>= forget;
        }
    }
    self->steps_to_lesson = 64 + self->lessons % 256 + self->frames / 16;
}

static void init(struct state *self, frame_t frames)
{
    self->frames = frames;
    self->newest = NO_FRAME;
    /* In a small memory each turn gives little evidence, so there the policy looks harder. */
    self->effort = frames <= 2048 ? 8 : 2 + 12288 / frames;
    self->records = policy_alloc(frames, sizeof *self->records);
    self->ghosts = policy_alloc(frames, self->effort * sizeof *self->ghosts);
    queues_init(self->ranks, RANKS, frames);
    for (frame_t i = 0; i < frames * self->effort; i++)
        self->ghosts[i].page = self->records[i / self->effort].page = NO_PAGE;
    for (unsigned age = 0; age <= MAX_AGE; age++)
        self->band_of[age] = log_scale(age, 2);
    learn(self);
}

/* An evicted page has one place among the ghosts, until it returns or another takes the place. */
static struct record *ghost_of(const struct state *self, page_t page)
{
    return &self->ghosts[page % ((page_t)self->frames * self->effort)];
}

/* Two things make the page's next kind: its usual gap, and whether this use faulted. */
static inline void count_use(struct state *self, struct record *record, bool faulted)
{
    unsigned gap = self->band_of[record->age];
    self->uses[record->kind][gap]++;
    self->visits[record->kind][gap]++;
    self->within_reach++;
    if (faulted ? record->age < self->lru_reach : record->age > self->lru_reach)
        self->behind_lru += faulted ? 2 * ONE : -ONE; /* A fault counts double, for caution. */
    record->kind = record->usual_gap / (2 * ONE) * 2 + faulted;
    record->usual_gap = (3 * record->usual_gap + ONE * gap) / 4;
    record->age = 0;
}

static inline void count_idle_turn(struct state *self, struct record *record)
{
    self->visits[record->kind][self->band_of[record->age]]++;
    self->within_reach += record->age < self->lru_reach;
    record->age += record->age < MAX_AGE;
}

/* Four ranks up is twice the worth. A lone page costs more to fetch again than a page in a run. A
 * page keeps its place among its equals, so that pages which came together leave together. */
static inline void rank_frame(struct state *self, frame_t frame)
{
    struct record *record = &self->records[frame];
    unsigned rank = self->worth[record->kind][self->band_of[record->age]] + 16 * !record->in_run;
    if (self->behind_lru > 2L * ONE && record->age <= self->lru_reach)
        rank += 2 * self->effort; /* The finer the ages, the better we know what LRU holds. */
    if (rank == record->rank && queue_contains(&self->ranks[rank], frame))
        return;
    queue_remove(&self->ranks[record->rank], frame);
    queue_push(&self->ranks[rank], frame);
    record->rank = rank;
    self->lowest = rank < self->lowest ? rank : self->lowest;
}

static inline bool notice_use(struct state *self, frame_t frame)
{
    if (frame == self->newest || !frame_clear_referenced(frame))
        return false;
    count_use(self, &self->records[frame], false);
    rank_frame(self, frame);
    return true;
}

/* LRU's reach is the age that takes in as many pages, ghosts too, as there are frames. */
static void begin_turn(struct state *self)
{
    if (self->within_reach < self->frames)
        self->lru_reach += self->lru_reach < MAX_AGE;
    else
        self->lru_reach -= self->lru_reach > 0;
    self->within_reach = self->hand = 0;
    self->behind_lru -= self->behind_lru / 16;
}

/* Used pages are passed for free, up to a limit, so the hand goes fastest where it needs to tell
 * busy pages apart. Ghosts age too, or it could not learn of gaps that outlast a page's stay. */
static void move_hand(struct state *self)
{
    uint64_t limit = 4 * self->steps_owed < self->frames ? 4 * self->steps_owed : self->frames;
    for (; limit > 0 && self->steps_owed > 0; limit--) {
        frame_t frame = self->hand;
        if (self->records[frame].page == NO_PAGE || frame == self->newest) {
            self->steps_owed--;
        } else if (!notice_use(self, frame)) {
            self->steps_owed--;
            count_idle_turn(self, &self->records[frame]);
            rank_frame(self, frame);
        }
        for (frame_t i = frame * self->effort; i < (frame + 1) * self->effort; i++) {
            if (self->ghosts[i].page != NO_PAGE)
                count_idle_turn(self, &self->ghosts[i]);
        }
        if (++self->hand == self->frames)
            begin_turn(self);
        if (self->learning && --self->steps_to_lesson == 0)
            learn(self);
    }
    self->steps_owed = 0;
}

static void loaded(struct state *self, frame_t frame, page_t page)
{
    if (self->newest != NO_FRAME) /* From now on, its bit means a second use. */
        frame_clear_referenced(self->newest);
    self->newest = frame;

    struct record *record = &self->records[frame], *ghost = ghost_of(self, page);
    *record = (struct record){.page = page, .kind = NEW, .usual_gap = 8 * ONE};
    if (ghost->page == page) {
        *record = *ghost;
        ghost->page = NO_PAGE;
        count_use(self, record, true);
        self->learning = true; /* Until a victim comes back, the first guess has cost nothing. */
        /* Only a kernel with a daemon reads ahead. Elsewhere all faults cost the same. */
        record->in_run = self->for_daemon && self->returned[(page - 1) % 16] == page - 1;
        self->returned[page % 16] = page;
    }
    rank_frame(self, frame);

    /* The hand starts when memory is half full, so a small program pays nothing for it. Once memory
     * is full it waits for choose(), to do a whole batch's steps at once. */
    if (self->evicting || ++self->loads > self->frames / 2)
        self->steps_owed += self->effort;
    if (!self->evicting)
        move_hand(self);
}

static frame_t choose(struct state *self, page_t incoming)
{
    self->evicting = true;
    self->for_daemon = incoming == NO_PAGE;
    move_hand(self);
    while (self->ranks[self->lowest].length == 0)
        self->lowest++;
    /* A rank can be a turn out of date, so the candidate's bit gets a last look. */
    for (unsigned rank = self->lowest;;) {
        frame_t frame = queue_first_evictable(&self->ranks[rank]);
        if (frame == NO_FRAME)
            rank++;
        else if (!notice_use(self, frame))
            return frame;
        else if (self->records[frame].rank < rank)
            rank = self->records[frame].rank;
    }
}

static void removed(struct state *self, frame_t frame, page_t page, bool evicted)
{
    struct record *record = &self->records[frame];
    queue_remove(&self->ranks[record->rank], frame);
    if (evicted)
        *ghost_of(self, page) = *record;
    record->page = NO_PAGE;
    if (self->newest == frame)
        self->newest = NO_FRAME;
}

static frame_t hand(const struct state *self)
{
    return self->hand;
}

static void describe(const struct state *self, frame_t frame, char *note)
{
    policy_note(note, "a=%d r=%d", self->records[frame].age, self->records[frame].rank);
}

POLICY(.summary = "learns which kinds of page get used again, and evicts the least promising",
       .needs = NEEDS_BITS, .init = init, .loaded = loaded, .choose = choose, .removed = removed,
       .hand = hand, .describe = describe);
