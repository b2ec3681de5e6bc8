/* The page daemon. It evicts a whole batch at a time, so that the dirty pages go out in a few large
 * writes while programs run. In idle time it zeroes free frames. */
#include "mm/daemon.h"

#include "kernel/base/options.h"
#include "kernel/base/stats.h"
#include "kernel/base/string.h"
#include "kernel/process.h"
#include "mm/evict.h"
#include "mm/pageio.h"
#include "mm/pool.h"
#include "mm/replacement.h"
#include "mm/rmap.h"

enum { ZEROES_PER_TURN = 4, MAX_ZEROED = 4096 };

static struct wait_queue asleep;
static bool refill_requested;

/* Frames that are being cleaned will be free soon. */
static size_t frames_expected(void)
{
    return pool_free_frames() + frames_by_state[FRAME_LEAVING].count;
}

/* Pages read ahead are a waste if none of them was used while all of memory turned over. */
static void drop_unused_readahead(void)
{
    static uint64_t hits_last_time, next_look;
    if (stats.daemon_reclaims < next_look)
        return;
    if (stats.readahead_hits == hits_last_time)
        pool_limit_ahead(0);
    hits_last_time = stats.readahead_hits;
    next_look = stats.daemon_reclaims + frame_count;
}

static FAST_PATH void refill_pool(void)
{
    stats.daemon_wakeups++;
    drop_unused_readahead();
    while (frames_expected() < pool_high_mark) {
        struct frame *victim = replacement_choose(NO_PAGE, NULL);
        if (!victim)
            break;
        stats.daemon_reclaims++;
        stats.daemon_cleans += rmap_dirty(victim);
        evict_frame(victim);
    }
    pageio_start();
}

/* Zeroing a pooled frame ends its page's chance of rescue, so only a few of those are zeroed. */
static bool should_zero(void)
{
    size_t zeroed = frames_by_state[FRAME_ZEROED].count;
    if (frames_by_state[FRAME_EMPTY].count)
        return zeroed < MAX_ZEROED;
    return zeroed < pool_low_mark / 4 && frames_by_state[FRAME_POOLED].count > pool_low_mark;
}

static void zero_some_frames(void)
{
    for (int i = 0; i < ZEROES_PER_TURN && should_zero(); i++) {
        struct frame *frame = pool_try_take(false);
        clear_page(frame_data(frame));
        pool_put(frame, FRAME_ZEROED);
        stats.daemon_zeroes++;
    }
}

static void daemon_main(void)
{
    for (;;) {
        if (refill_requested)
            refill_pool();
        else if (options.prezero)
            zero_some_frames();
        refill_requested = false;
        sched_sleep(&asleep);
    }
}

void daemon_start(void)
{
    if (options.daemon)
        process_start_kernel_thread("daemon", daemon_main);
}

void daemon_request_refill(void)
{
    if (frames_expected() < pool_low_mark) {
        refill_requested = true;
        sched_wake_all(&asleep);
    }
}

void daemon_offer_idle_time(void)
{
    if (options.prezero && should_zero())
        sched_wake_all(&asleep);
}
