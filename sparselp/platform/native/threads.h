/* The threads of Windows or of POSIX, for pool.c alone: <windows.h> defines names that kernels use. */
#ifndef SPARSELP_THREADS_H
#define SPARSELP_THREADS_H

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#include <process.h>
#include <windows.h>

#define THREAD_MAIN(name, argument) unsigned __stdcall name(void *argument)
typedef HANDLE Thread;
typedef struct {
    SRWLOCK lock;
    CONDITION_VARIABLE condition;
} Wakeup;

static inline int thread_start(Thread *thread, THREAD_MAIN((*run), argument), void *argument) {
    return (*thread = (HANDLE)_beginthreadex(NULL, 0, run, argument, 0, NULL)) != NULL;
}
static inline void thread_join(Thread thread) { WaitForSingleObject(thread, INFINITE), CloseHandle(thread); }
static inline void thread_yield(void) { SwitchToThread(); }

static inline void wakeup_init(Wakeup *w) { InitializeSRWLock(&w->lock), InitializeConditionVariable(&w->condition); }
static inline void wakeup_destroy(Wakeup *w) { (void)w; }
static inline void wakeup_lock(Wakeup *w) { AcquireSRWLockExclusive(&w->lock); }
static inline void wakeup_unlock(Wakeup *w) { ReleaseSRWLockExclusive(&w->lock); }
static inline void wakeup_wait(Wakeup *w) { SleepConditionVariableSRW(&w->condition, &w->lock, INFINITE, 0); }
static inline void wakeup_all(Wakeup *w) { WakeAllConditionVariable(&w->condition); }

#else
#include <pthread.h>
#include <sched.h>

#define THREAD_MAIN(name, argument) void *name(void *argument)
typedef pthread_t Thread;
typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t condition;
} Wakeup;

static inline int thread_start(Thread *thread, THREAD_MAIN((*run), argument), void *argument) {
    return pthread_create(thread, NULL, run, argument) == 0;
}
static inline void thread_join(Thread thread) { pthread_join(thread, NULL); }
static inline void thread_yield(void) { sched_yield(); }

static inline void wakeup_init(Wakeup *w) { pthread_mutex_init(&w->lock, NULL), pthread_cond_init(&w->condition, NULL); }
static inline void wakeup_destroy(Wakeup *w) { pthread_mutex_destroy(&w->lock), pthread_cond_destroy(&w->condition); }
static inline void wakeup_lock(Wakeup *w) { pthread_mutex_lock(&w->lock); }
static inline void wakeup_unlock(Wakeup *w) { pthread_mutex_unlock(&w->lock); }
static inline void wakeup_wait(Wakeup *w) { pthread_cond_wait(&w->condition, &w->lock); }
static inline void wakeup_all(Wakeup *w) { pthread_cond_broadcast(&w->condition); }
#endif

/* Tells the processor that this is a busy wait. */
static inline void thread_relax(void) {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb"); /* `yield` does nothing on most Arm cores */
#endif
}

#endif
