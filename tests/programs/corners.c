/* States that ordinary programs seldom reach. tests/kernel/test_corners.py gives each case its
 * machine, and runs it in virtual time. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/programs/lib/frames.h"
#include "tests/programs/lib/handlers.h"
#include "user/lib/clock.h"

enum { PAGES_PER_TABLE = 512 };

static struct pagoda_process describe(int pid)
{
    static struct pagoda_process processes[MAX_PROCESSES];
    size_t count = stats_processes(processes);
    while (count && processes[count - 1].pid != (uint32_t)pid)
        count--;
    CHECK(count > 0);
    return processes[count - 1];
}

static void end_child(int child)
{
    CHECK(kill(child, SIGKILL) == 0 && check_wait(child) == SIGKILL);
}

/* Working sets and shares. */

PAGODA_CASE(a_page_joins_the_working_set_at_its_fault)
{
    pages_filled(200);
    CHECK(describe(getpid()).working_set >= 200);
}

PAGODA_CASE(no_tick_looks_at_every_page)
{
    frames_store(memory_map(8000, MAP_PRIVATE), 8000);
    clock_sleep(100 * NS_PER_MS);
    for (uint64_t end = clock_now() + 150 * NS_PER_MS, before; (before = clock_now()) < end;) {
        for (volatile int spin = 0; spin < 1000; spin++)
            continue;
        CHECK(clock_now() - before < NS_PER_MS / 2);
    }
}

PAGODA_CASE(a_sleeper_gives_up_its_share)
{
    int sleeper = START_CHILD(pages_filled(100); pause());
    clock_sleep(1500 * NS_PER_MS);
    struct pagoda_process asleep = describe(sleeper);
    CHECK(asleep.resident_pages >= 100 && asleep.share > 0 && asleep.share < memory_frames() / 3);
    end_child(sleeper);
}

/* The sleeper is furthest over its share, but its pages are locked, so the victim is another's. */
PAGODA_CASE(a_share_of_locked_pages_gives_no_victim)
{
    size_t count = memory_frames() * 7 / 16;
    int sleeper = START_CHILD(CHECK(mlock(pages_filled(count), BYTES(count)) == 0); pause());
    clock_sleep(100 * NS_PER_MS);
    CHECK(pages_hold(pages_filled(3 * count), 3 * count, 1));
    CHECK(describe(sleeper).resident_pages >= count);
    end_child(sleeper);
}

/* Files. */

PAGODA_CASE(write_sets_the_reference_bit)
{
    pages_open_data();
    CHECK(frames_with(PAGODA_FRAME_FILE | PAGODA_FRAME_REFERENCED | PAGODA_FRAME_DIRTY) >=
          DATA_PAGES);
}

PAGODA_CASE(a_reader_of_a_file_waits_for_the_disk)
{
    int file = open("data", O_RDONLY);
    volatile bool *about_to_read = memory_map(1, MAP_SHARED);
    int reader = START_CHILD({
        char byte;
        for (off_t page = 0;; page += 2, *about_to_read = page > 4)
            CHECK(pread(file, &byte, 1, BYTES(page)) == 1);
    });
    while (!*about_to_read)
        clock_sleep(NS_PER_MS);
    CHECK(describe(reader).state == 'D');
    end_child(reader);
}

PAGODA_CASE(fsync_covers_a_store_that_a_write_in_flight_missed)
{
    int file = open("data", O_RDWR);
    for (int round = 0; round < 2; round++) { /* The first round brings our own code in. */
        struct page *page = mmap(NULL, BYTES(1), READ_WRITE, MAP_SHARED, file, 0);
        pages_fill(page, 1, 1);
        CHECK(munmap(page, BYTES(1)) == 0 && pwrite(file, "late", 4, 0) == 4 && fsync(file) == 0);
        CHECK(frames_with(PAGODA_FRAME_FILE | PAGODA_FRAME_DIRTY) == 0);
    }
}

PAGODA_CASE(syncing_a_grown_file_takes_no_more_room)
{
    int file = open("data", O_WRONLY | O_APPEND);
    struct stat before, after;
    CHECK(write(file, "x", 1) == 1 && fstat(file, &before) == 0);
    CHECK(fsync(file) == 0 && fstat(file, &after) == 0 && after.st_blocks == before.st_blocks);
}

PAGODA_CASE(a_file_grows_while_clean_pages_fill_memory)
{
    static struct page page;
    for (int file = open("data", O_RDONLY); read(file, &page, sizeof page) > 0;)
        continue;
    CHECK(write(open("new", O_WRONLY | O_CREAT, 0600), &page, sizeof page) == sizeof page);
}

PAGODA_CASE(a_files_records_borrow_frames)
{
    CHECK(GROWTH(kernel_pages, {
              struct page *sparse = memory_map(1UL << 30, MAP_PRIVATE | MAP_NORESERVE);
              for (size_t i = 0; stats_read().kernel_pages_used < stats_read().kernel_pages - 20;)
                  pages_load(sparse + PAGES_PER_TABLE * i++);
              CHECK(fallocate(memfd_create("large", 0), 0, 0, BYTES(20000)) == 0);
          }) > 0);
}

static void load(void *page)
{
    pages_load(page);
}

/* One request reads both pages while a third process runs. The cutter wakes first, and finds the
 * second page still pinned. */
PAGODA_CASE(a_file_is_cut_before_a_reader_has_woken_up)
{
    int file = memfd_create("pages", 0), spinner = START_CHILD(for (;;) continue);
    struct page *pages = mmap(NULL, BYTES(2), READ_WRITE, MAP_SHARED, file, 0);
    CHECK(ftruncate(file, BYTES(2)) == 0);
    pages_fill(pages, 2, 1);
    frames_push_out(pages, 2);
    CHECK(madvise(pages, BYTES(2), MADV_WILLNEED) == 0);
    int reader = START_CHILD(faults_with(SIGBUS, BUS_ADRERR, load, pages + 1));
    clock_sleep(10 * NS_PER_MS);
    CHECK(ftruncate(file, 0) == 0 && check_wait(reader) == 0);
    end_child(spinner);
}

static void store_for_ever(struct page *pages, size_t count)
{
    for (;;)
        frames_store(pages, count);
}

/* A process that woke at every tick would seem to be running, and be swapped out itself. */
static void wait_until_swapped_out(int pid, bool out)
{
    while ((describe(pid).state == 'W') != out)
        clock_sleep(10 * NS_PER_MS);
}

/* The user's turn comes while the rival's pages are still on their way out. So it sleeps for a
 * frame, in the middle of the copies that the cut takes away. */
PAGODA_CASE(a_file_is_cut_while_its_user_is_swapped_in)
{
    size_t count = memory_frames() * 3 / 4;
    int file = memfd_create("pages", 0);
    struct page *pages = mmap(NULL, BYTES(count), READ_WRITE, MAP_PRIVATE, file, 0);
    CHECK(ftruncate(file, BYTES(count)) == 0);
    int user = START_CHILD(store_for_ever(pages, count));
    int rival = START_CHILD(store_for_ever(memory_map(count, MAP_PRIVATE), count));
    for (int turn = 0; turn < 2; turn++) {
        wait_until_swapped_out(user, true);
        uint64_t faults = describe(user).faults;
        wait_until_swapped_out(user, false);
        /* It has not run yet, so it is being swapped in, and is not just in an ordinary fault. */
        CHECK(describe(user).state == 'D' && describe(user).faults == faults);
    }
    CHECK(ftruncate(file, 0) == 0 && check_wait(user) == SIGBUS);
    end_child(rival);
}

CASE(an_old_cut_is_forgotten)
{
    int file = memfd_create("pages", 0);
    struct page *pages = mmap(NULL, BYTES(4), READ_WRITE, MAP_PRIVATE, file, 0);
    CHECK(ftruncate(file, BYTES(4)) == 0 && ftruncate(file, 0) == 0);
    CHECK(ftruncate(file, BYTES(4)) == 0);
    pages_fill(pages, 4, 1);
    CHECK(ftruncate(file, BYTES(3)) == 0 && pages_hold(pages, 3, 1));
}

PAGODA_CASE(the_longest_path_has_511_bytes)
{
    char path[513] = {0};
    CHECK(access(memset(path, '/', 511), F_OK) == 0);
    CHECK_ERROR(access(memset(path, '/', 512), F_OK), ENAMETOOLONG);
}

PAGODA_CASE(the_table_of_files_fills_up)
{
    char name[] = "fileXXXXXX";
    for (int file; (file = mkstemp(memcpy(name, "fileXXXXXX", sizeof name))) >= 0;)
        close(file);
    CHECK(errno == ENOSPC);
}

/* Processes, and the kernel's own memory. */

PAGODA_CASE(the_page_above_the_stack)
{
    CHECK_KILLED(SIGSEGV, pages_load((void *)0x7ffffffff000));
}

PAGODA_CASE(a_child_finds_its_parents_pages_mapped)
{
    struct page *pages = pages_filled(100);
    CHECK(IN_CHILD(CHECK(GROWTH(faults, frames_load(pages, 100)) < 10)) == 0);
}

PAGODA_CASE(vfork_leaves_untouched_pages_mapped)
{
    struct page *pages = pages_filled(100);
    int child = vfork();
    if (child == 0)
        _exit(0);
    CHECK(check_wait(child) == 0 && GROWTH(faults, frames_load(pages, 100)) < 10);
}

/* The small ones wake together, so several find memory full before the victim has had its turn. */
PAGODA_CASE(one_death_is_enough)
{
    int large = START_CHILD(pages_filled(memory_frames() * 2 / 3); pause());
    uint64_t start = clock_now() + 200 * NS_PER_MS;
    for (int i = 0; i < 10; i++) {
        START_CHILD({
            clock_sleep(start - clock_now());
            pages_filled(8);
            clock_sleep(50 * NS_PER_MS);
        });
    }
    CHECK(check_wait(large) == SIGKILL);
    for (int status; wait(&status) > 0;)
        CHECK(status == 0);
    CHECK(stats_read().oom_kills == 1);
}

/* Once there are free slots again, wsclock cleans pages that were stuck, and leaves them in memory.
 * The audit then checks that the kernel no longer takes them for stuck. */
PAGODA_CASE(a_stuck_page_gets_a_slot)
{
    size_t slots = stats_read().swap_slots;
    struct page *early = pages_filled(slots);
    CHECK(madvise(early, BYTES(slots), MADV_PAGEOUT) == 0);
    pages_filled(memory_frames() - 30);
    struct page *file = mmap(NULL, BYTES(DATA_PAGES), PROT_READ, MAP_SHARED, open("data", 0), 0);
    frames_load(file, DATA_PAGES);
    CHECK(munmap(early, BYTES(slots)) == 0);
    for (uint64_t end = clock_now() + 50 * NS_PER_MS; clock_now() < end;)
        continue;
    CHECK(GROWTH(swap_outs, frames_load(file, DATA_PAGES)) > 0);
    clock_sleep(NS_PER_SECOND);
}

/* With the fewest frames the kernel can borrow none. */
PAGODA_CASE(fork_borrows_frames_for_untouched_regions)
{
    enum { REGIONS = 50000 };
    struct page *pages = memory_map(REGIONS, MAP_PRIVATE);
    for (size_t i = 0; i < REGIONS; i += 2)
        CHECK(mprotect(pages + i, BYTES(1), PROT_READ) == 0);
    CHECK(IN_CHILD() == 0);
}

PAGODA_CASE(fork_fails_without_kernel_memory)
{
    struct page *sparse = pages_hole(1UL << 30);
    int flags = MAP_SHARED | MAP_ANONYMOUS | MAP_FIXED;
    CHECK(IN_CHILD() == 0);
    while (mmap(sparse, BYTES(1), PROT_READ, flags, -1, 0) != MAP_FAILED)
        sparse += PAGES_PER_TABLE;
    CHECK_ERROR(fork(), ENOMEM);
}

/* Page tables use up the kernel's own memory first, so some of the copies find no room for their
 * place in the reverse map, and their faults start again. */
PAGODA_CASE(copies_on_write_outgrow_kernel_memory)
{
    enum { PAGES = 2000 };
    struct page *pages = pages_filled(PAGES);
    struct page *sparse = memory_map(1UL << 30, MAP_PRIVATE | MAP_NORESERVE);
    for (size_t i = 0; stats_read().kernel_pages_used < stats_read().kernel_pages - 20; i++)
        pages_load(sparse + i * PAGES_PER_TABLE);
    CHECK(IN_CHILD(frames_store(pages, PAGES)) == 0 && pages_hold(pages, PAGES, 1));
}

int main(int argc, char **argv)
{
    return check_main(argc, argv);
}
