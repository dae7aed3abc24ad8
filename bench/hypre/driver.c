/*
 * Solves a symmetric 7-point system with one of hypre's multigrid solvers, and prints one line of JSON.
 *
 *     driver SYSTEM SOLUTION nx ny nz PFMG|BoomerAMG name=value...
 *
 * SYSTEM holds six float64 arrays, x fastest: the diagonal, the entries towards -x, -y and -z, the right-hand side,
 * and 1 for an open cell or 0 for a solid. SOLUTION must exist, and receives one such array. pfmg.c and boomeramg.c
 * name the settings, all of which must be given.
 *
 * setupMs times creating the solver and its Setup call, which builds the hierarchy. solveMs times its Solve call,
 * from a zero guess. Both are wall time between barriers. Starting MPI, reading and writing files, and assembling
 * the matrix and vectors are in neither, which favours hypre.
 */
#include "driver.h"
#include <HYPRE_utilities.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define USAGE "usage: driver SYSTEM SOLUTION nx ny nz PFMG|BoomerAMG name=value..."

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  require(argc >= 7, USAGE);
  int structured = strcmp(argv[6], "PFMG") == 0;
  require(structured || strcmp(argv[6], "BoomerAMG") == 0, USAGE);

  Job job = {.system_path = argv[1], .solution_path = argv[2], .settings = argv + 7};
  for (int axis = 0; axis < 3; axis++) job.cells[axis] = atoi(argv[3 + axis]);
  job.cell_count = (size_t)job.cells[0] * job.cells[1] * job.cells[2];
  MPI_Comm_rank(MPI_COMM_WORLD, &job.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &job.ranks);

  HYPRE_Init();
  Result result = structured ? run_pfmg(&job) : run_boomeramg(&job);
  if (job.rank == 0) {
    printf("{\"setupMs\": %.3f, \"solveMs\": %.3f, \"iterations\": %d}\n", result.setup_ms, result.solve_ms,
           result.iterations);
  }
  HYPRE_Finalize();
  MPI_Finalize();
  return 0;
}
