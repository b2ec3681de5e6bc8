/* Processes. Each has one thread, so only the process itself ever changes its regions or frees its
 * page tables. The page daemon is a process without an address space. */
#pragma once

#include "kernel/base/log.h"
#include "kernel/cpu.h"
#include "kernel/sched.h"
#include "kernel/trap.h"
#include "mm/space/space.h"

enum { MAX_PROCESSES = 64, SHELL_PID = 1 };

/* Lies at the far end of each kernel stack, where an overflow would trample it. */
#define STACK_CANARY 0x61646f6761502121U

enum process_state {
    PROCESS_UNUSED,
    PROCESS_NEW, /* Its parent is still making it. */
    PROCESS_READY,
    PROCESS_RUNNING,
    PROCESS_SLEEPING,
    PROCESS_ZOMBIE, /* Has exited, and waits for its parent to notice. */
};

struct usage {
    uint64_t cpu_ms, faults, major_faults;
    uint64_t peak_resident; /* Filled in at exit. Until then the address space has it. */
};

struct process {
    int pid; /* Zero for a kernel thread. */
    char name[16];
    enum process_state state;
    struct process *parent;
    struct space space;
    struct usage usage;

    int fatal_signal; /* If set, the process exits before it runs user code again. */
    bool signalled;   /* It has a signal to see to before that. */
    int exit_status;  /* In the form that wait4 returns. */
    bool paging;      /* It is inside the fault handler or the page cache. */

    /* The scheduler's. */
    char *stack;
    void *saved_stack;
    struct user_state user_state;
    struct wait_queue *queue;
    struct process *next_in_queue;
    uint64_t wake_time;
};

/* The last entry is the kernel thread's. */
extern struct process processes[MAX_PROCESSES + 1];
extern struct process *processes_end; /* No entry from here on has ever held a user process. */
extern struct process *current;

/* Visits the user processes, zombies included. */
#define for_each_process(name)                                           \
    for (struct process *name = processes; name < processes_end; name++) \
        if (name->state != PROCESS_UNUSED)

/* An error number alone does not tell a student which limit was in the way. */
#define LOG_LIMIT(limit, ...) \
    LOG_ONCE("%s (pid %d) ran into the limit of " limit, current->name, current->pid, __VA_ARGS__)

static inline bool process_is_user(const struct process *process)
{
    return process->pid != 0;
}

/* For the timer: is it a program's time that is passing, and not the daemon's or idle time? */
static inline bool program_is_running(void)
{
    return current && current->state == PROCESS_RUNNING && current->space.root;
}

static inline struct process *space_owner(const struct space *space)
{
    return (struct process *)((char *)space - offsetof(struct process, space));
}

/* The user's registers lie at the very top of the kernel stack. */
static inline struct trap_frame *process_registers(const struct process *process)
{
    return (struct trap_frame *)(process->stack + KERNEL_STACK_SIZE) - 1;
}

void process_init(void);
void process_start_kernel_thread(const char *name, void (*run)(void));

/* Starts process 1. `load` must give it a program. */
void process_start_shell(void (*load)(void));

/* Returns the child's pid or an error. The child keeps its stack if `child_stack` is zero. */
long process_fork(vaddr_t child_stack);

/* Only marks and wakes the process. It exits by itself, so it never dies holding something. */
void process_kill(struct process *process, int signal);

_Noreturn void process_exit(int exit_status);
