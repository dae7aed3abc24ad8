/* CG with one V-cycle of BoomerAMG as its preconditioner, through the ParCSR interface. */
#include "rows.h"
#include <HYPRE_parcsr_ls.h>
#include <stdlib.h>

/* hypre's own codes. Its Gauss-Seidel is hybrid: it acts as Jacobi between ranks. */
enum { MULTIPASS = 4, EXTENDED_PLUS_I = 6 };
enum { FORWARD_GAUSS_SEIDEL = 3, BACKWARD_GAUSS_SEIDEL = 4 };
enum { DOWN = 1, UP = 2 };

/* What is fixed here suits all six media. settings.ts gives what differs between them. */
static HYPRE_Solver new_boomeramg(const Job *job) {
  HYPRE_Solver amg;
  HYPRE_BoomerAMGCreate(&amg);
  HYPRE_BoomerAMGSetMaxIter(amg, 1);
  HYPRE_BoomerAMGSetTol(amg, 0);
  HYPRE_BoomerAMGSetCoarsenType(amg, setting(job, "coarsen"));
  HYPRE_BoomerAMGSetAggNumLevels(amg, setting(job, "aggressiveLevels"));
  HYPRE_BoomerAMGSetNumPaths(amg, setting(job, "aggressivePaths"));
  HYPRE_BoomerAMGSetAggInterpType(amg, MULTIPASS);
  HYPRE_BoomerAMGSetInterpType(amg, EXTENDED_PLUS_I);
  HYPRE_BoomerAMGSetPMaxElmts(amg, 4);
  HYPRE_BoomerAMGSetStrongThreshold(amg, 0.25);
  /* A limit of 1 lets diagonally dominant rows keep their strong links. */
  HYPRE_BoomerAMGSetMaxRowSum(amg, 1);
  /* Opposite sweeps keep the cycle symmetric, as CG needs. */
  HYPRE_BoomerAMGSetCycleRelaxType(amg, FORWARD_GAUSS_SEIDEL, DOWN);
  HYPRE_BoomerAMGSetCycleRelaxType(amg, BACKWARD_GAUSS_SEIDEL, UP);
  /* These two give the same coarse matrices as the defaults, and mostly sooner. */
  HYPRE_BoomerAMGSetKeepTranspose(amg, 1);
  HYPRE_BoomerAMGSetModuleRAP2(amg, 1);
  return amg;
}

static Result solve(const Job *job, HYPRE_ParCSRMatrix matrix, HYPRE_ParVector source, HYPRE_ParVector solution) {
  double start = now_ms();
  HYPRE_Solver cg, amg = new_boomeramg(job);
  HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &cg);
  HYPRE_ParCSRPCGSetMaxIter(cg, MAX_ITERATIONS);
  HYPRE_ParCSRPCGSetTol(cg, TOLERANCE);
  HYPRE_ParCSRPCGSetTwoNorm(cg, 1);
  HYPRE_ParCSRPCGSetPrecond(cg, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, amg);
  HYPRE_ParCSRPCGSetup(cg, matrix, source, solution);
  double ready = now_ms();
  HYPRE_ParCSRPCGSolve(cg, matrix, source, solution);
  Result result = {ready - start, now_ms() - ready, 0};
  HYPRE_ParCSRPCGGetNumIterations(cg, &result.iterations);
  HYPRE_ParCSRPCGDestroy(cg);
  HYPRE_BoomerAMGDestroy(amg);
  return result;
}

Result run_boomeramg(const Job *job) {
  Rows rows = share_rows(job, setting(job, "fastestAxis"));
  HYPRE_IJVector solution = zero_vector(&rows);
  void *par_matrix, *par_source, *par_solution;
  HYPRE_IJMatrixGetObject(read_matrix(job, &rows), &par_matrix);
  HYPRE_IJVectorGetObject(read_source(job, &rows), &par_source);
  HYPRE_IJVectorGetObject(solution, &par_solution);
  Result result = solve(job, par_matrix, par_source, par_solution);
  write_rows(job, &rows, solution);
  free(rows.of_cell);
  return result;
}
