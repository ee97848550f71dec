// Preloaded, this holds the monotonic clock back by SECONDS once the file $SUSPENDED exists, as a
// suspension of the machine does. libfaketime would move the time since boot with it.

#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

int clock_gettime(clockid_t clock, struct timespec *time) {
    int result = syscall(SYS_clock_gettime, clock, time);
    if (result == 0 && clock == CLOCK_MONOTONIC && access(getenv("SUSPENDED"), F_OK) == 0) {
        time->tv_sec -= SECONDS;
    }
    return result;
}
