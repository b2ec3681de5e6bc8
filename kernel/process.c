/* The birth and death of processes: fork, kill and exit. */
#include "kernel/process.h"

#include "kernel/base/errors.h"
#include "kernel/base/log.h"
#include "kernel/base/string.h"
#include "kernel/linux/linux.h"
#include "kernel/main.h"
#include "mm/kmem/physical.h"
#include "mm/space/cow.h"

enum { SWITCH_SAVED_REGISTERS = 6 };

struct process processes[MAX_PROCESSES + 1];
struct process *processes_end = &processes[1];

static struct process *const shell = &processes[0];
static int last_pid;

void process_init(void)
{
    for (size_t i = 0; i < COUNT_OF(processes); i++)
        processes[i].stack = physical_claim("kernel stacks", KERNEL_STACK_SIZE);
}

static void reset(struct process *process, int pid, const char *name)
{
    *process = (struct process){.pid = pid, .state = PROCESS_NEW, .stack = process->stack};
    string_copy(process->name, name, sizeof process->name);
    cpu_reset_user_state(&process->user_state);
    *(uint64_t *)process->stack = STACK_CANARY;
}

/* Lays out the stack so that switch_stacks returns into `first`, and that into user mode. */
static void launch(struct process *process, void (*first)(void))
{
    uint64_t *top = (uint64_t *)process_registers(process);
    *--top = (uint64_t)trap_first_return;
    if (first)
        *--top = (uint64_t)first;
    for (int i = 0; i < SWITCH_SAVED_REGISTERS; i++)
        *--top = 0;
    process->saved_stack = top;
    process->state = PROCESS_SLEEPING;
    sched_wake(process);
}

void process_start_kernel_thread(const char *name, void (*run)(void))
{
    reset(&processes[MAX_PROCESSES], 0, name);
    launch(&processes[MAX_PROCESSES], run);
}

void process_start_shell(void (*load)(void))
{
    reset(shell, ++last_pid, "sh");
    if (!space_create(&shell->space))
        refuse("no memory for the first process: raise MEM or lower FRAMES");
    launch(shell, load);
}

long process_fork(vaddr_t child_stack)
{
    struct process *child = processes;
    while (child < &processes[MAX_PROCESSES] && child->state != PROCESS_UNUSED)
        child++;
    if (child == &processes[MAX_PROCESSES] || last_pid == INT32_MAX) {
        LOG_LIMIT("%d processes", MAX_PROCESSES);
        return -EAGAIN;
    }
    processes_end += child == processes_end;
    reset(child, ++last_pid, current->name);
    if (!cow_fork(&child->space, &current->space)) {
        child->state = PROCESS_UNUSED;
        return -ENOMEM;
    }

    child->parent = current;
    task_inherit(child);
    cpu_save_user_state(&child->user_state);
    child->user_state.thread_pointer = current->user_state.thread_pointer;

    struct trap_frame *registers = process_registers(child);
    *registers = *process_registers(current);
    registers->rax = 0;
    if (child_stack)
        registers->rsp = child_stack;
    launch(child, NULL);
    return child->pid;
}

void process_kill(struct process *process, int signal)
{
    if (!process->fatal_signal)
        process->fatal_signal = signal;
    sched_wake(process);
}

void process_exit(int exit_status)
{
    current->usage.peak_resident = current->space.peak_resident;
    current->exit_status = exit_status;
    task_end_vfork();
    space_destroy(&current->space);
    task_end();
    if (current == shell)
        kernel_shut_down(exit_status);

    for_each_process (child)
        if (child->parent == current)
            child->parent = shell;
    sched_exit();
}
