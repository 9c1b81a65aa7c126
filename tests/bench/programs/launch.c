/*
 * bench_launch COMMAND...: runs the command, and after its output prints its time and peak resident memory. A child's
 * peak starts from its parent's, which is why Node cannot measure this itself.
 */
#include "bench.h"

#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv) {
    require(argc > 1, "a command");
    double start = wall_seconds();
    pid_t child;
    require(posix_spawnp(&child, argv[1], NULL, NULL, argv + 1, environ) == 0, "the command to start");
    int status;
    struct rusage usage;
    require(wait4(child, &status, 0, &usage) == child && status == 0, "the command to succeed");
    printf("{\"seconds\": %g, \"bytes\": %ld}\n", wall_seconds() - start, usage.ru_maxrss * 1024);
    return 0;
}
