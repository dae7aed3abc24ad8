/* Failures, memory, the clock and the settings. */
#include "driver.h"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void require(int condition, const char *failure) {
  if (condition) return;
  fprintf(stderr, "hypre driver: %s\n", failure);
  MPI_Abort(MPI_COMM_WORLD, 1);
}

void *allocate(size_t count, size_t size) {
  void *memory = calloc(count ? count : 1, size);
  require(memory != NULL, "out of memory");
  return memory;
}

double now_ms(void) {
  MPI_Barrier(MPI_COMM_WORLD);
  return 1000 * MPI_Wtime();
}

double setting(const Job *job, const char *name) {
  size_t length = strlen(name);
  for (char **word = job->settings; *word; word++) {
    if (strncmp(*word, name, length) == 0 && (*word)[length] == '=') return atof(*word + length + 1);
  }
  char failure[80];
  snprintf(failure, sizeof failure, "the setting %s is missing", name);
  require(0, failure);
  return 0;
}
