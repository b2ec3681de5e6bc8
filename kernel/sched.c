/* Round-robin scheduling, sleeping and waking. There is no idle thread: the last thread to go to
 * sleep waits for an interrupt on its own stack. */
#include "kernel/sched.h"

#include "drivers/disk.h"
#include "drivers/timer.h"
#include "kernel/base/log.h"
#include "kernel/base/x86.h"
#include "kernel/process.h"
#include "mm/daemon.h"
#include "mm/tlb.h"

void switch_stacks(void **save, void *load); /* In entry.S. */

struct process *current;

static struct wait_queue ready;

/* A time slice ends at the next tick. With longer ones, a process that has waited for the disk
 * would wait again for the CPU, until its pages looked so cold that it lost them all. */
static bool slice_is_over;

static void enqueue(struct wait_queue *queue, struct process *process)
{
    process->queue = queue;
    process->next_in_queue = NULL;
    if (queue->first)
        queue->last->next_in_queue = process;
    else
        queue->first = process;
    queue->last = process;
}

static void dequeue(struct process *process)
{
    struct wait_queue *queue = process->queue;
    struct process *before = NULL, **link = &queue->first;
    for (; *link != process; link = &before->next_in_queue)
        before = *link;
    *link = process->next_in_queue;
    if (queue->last == process)
        queue->last = before;
    process->queue = NULL;
}

static void take_news(void)
{
    interrupts_take_pending();
    disk_poll();
}

static void idle(void)
{
    daemon_offer_idle_time();
    while (!ready.first && disk_spin())
        continue;
    while (!ready.first) {
        timer_await_interrupt();
        disk_poll();
    }
}

/* A kernel thread has no user state, so that of the last process stays loaded while it runs. */
static void load_user_state(struct process *next)
{
    static struct process *loaded;
    static int loaded_pid;
    if (next == loaded && next->pid == loaded_pid)
        return;
    if (loaded && loaded->pid == loaded_pid)
        cpu_save_user_state(&loaded->user_state);
    cpu_load_user_state(&next->user_state);
    cpu_set_kernel_stack(next->stack + KERNEL_STACK_SIZE);
    tlb_switch_to(&next->space);
    loaded = next;
    loaded_pid = next->pid;
}

static void run_next(void **saved_stack)
{
    slice_is_over = false; /* First, so that a wake-up during the switch still cuts it short. */
    take_news();
    if (!ready.first)
        idle();

    struct process *previous = current;
    current = ready.first;
    dequeue(current);
    current->state = PROCESS_RUNNING;
    if (process_is_user(current))
        load_user_state(current);
    if (current != previous)
        switch_stacks(saved_stack, current->saved_stack);
}

static void give_way(enum process_state state, struct wait_queue *queue)
{
    /* Only an interrupt handler could find its thread not running, and those must not sleep. */
    ASSERT(current->state == PROCESS_RUNNING);
    if (*(uint64_t *)current->stack != STACK_CANARY)
        panic("the kernel stack of %s overflowed", current->name);
    current->state = state;
    if (queue)
        enqueue(queue, current);
    run_next(&current->saved_stack);
}

void sched_start(void)
{
    void *boot_stack;
    run_next(&boot_stack);
    __builtin_unreachable();
}

void sched_sleep(struct wait_queue *queue)
{
    give_way(PROCESS_SLEEPING, queue);
}

void sched_sleep_until(struct wait_queue *queue, uint64_t deadline)
{
    current->wake_time = deadline;
    sched_sleep(queue);
    current->wake_time = 0;
}

/* Whoever wakes usually has a disk to keep busy, so the running program's slice ends early. */
void sched_wake(struct process *process)
{
    if (process->state != PROCESS_SLEEPING)
        return;
    if (process->queue)
        dequeue(process);
    process->state = PROCESS_READY;
    enqueue(&ready, process);
    slice_is_over = true;
}

void sched_wake_all(struct wait_queue *queue)
{
    while (queue->first)
        sched_wake(queue->first);
}

void sched_yield(void)
{
    give_way(PROCESS_READY, &ready);
}

void sched_yield_if_due(void)
{
    if (slice_is_over && ready.first)
        sched_yield();
}

void sched_allow_preemption(void)
{
    take_news();
    sched_yield_if_due();
}

void sched_exit(void)
{
    give_way(current->parent ? PROCESS_ZOMBIE : PROCESS_UNUSED, NULL);
    __builtin_unreachable();
}

void sched_tick(void)
{
    if (program_is_running())
        current->usage.cpu_ms++;
    slice_is_over = true;
    uint64_t now = timer_now();
    for_each_process (process)
        if (process->wake_time && process->wake_time <= now)
            sched_wake(process);
}
