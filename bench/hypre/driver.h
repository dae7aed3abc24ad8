/* What the parts of the driver share. driver.c says how to call it, and what is timed. */
#ifndef DRIVER_H
#define DRIVER_H

#include <mpi.h>
#include <stddef.h>

#define TOLERANCE 1e-8
#define MAX_ITERATIONS 500

/* The arrays of the system file, in their order there. */
enum { DIAGONAL, TOWARDS_X, TOWARDS_Y, TOWARDS_Z, SOURCE, OPEN, ARRAYS };

typedef struct {
  const char *system_path, *solution_path;
  int cells[3];
  size_t cell_count;
  int rank, ranks;
  /* Words of the form name=value, ending with NULL. */
  char **settings;
} Job;

typedef struct {
  double setup_ms, solve_ms;
  int iterations;
} Result;

/* Each reads the system, solves it, and writes the solution. Every rank must call it. */
Result run_pfmg(const Job *job);
Result run_boomeramg(const Job *job);

/* Both cover `count` cells from the cell `first`. The caller frees what read_cells returns. */
double *read_cells(const Job *job, int array, size_t first, size_t count);
void write_solution(const Job *job, size_t first, size_t count, const double *values);

/* Stops every rank unless the condition holds. */
void require(int condition, const char *failure);
/* Gives zeroed memory, or stops. */
void *allocate(size_t count, size_t size);
/* Waits for every rank first, so that a time is that of the slowest. */
double now_ms(void);
/* Stops if the setting was not given. */
double setting(const Job *job, const char *name);

#endif
