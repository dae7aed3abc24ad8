/* PFMG, alone or under CG, through the Struct interface. Each rank has a slab in z, solids included. */
#include "driver.h"
#include <HYPRE_struct_ls.h>
#include <stdlib.h>

#define ENTRIES 4

typedef struct {
  HYPRE_Int lower[3], upper[3];
  size_t first, count;
} Slab;

typedef struct {
  HYPRE_StructMatrix matrix;
  HYPRE_StructVector source, solution;
} System;

static Slab slab_of(const Job *job) {
  int nx = job->cells[0], ny = job->cells[1], nz = job->cells[2];
  int bottom = nz * job->rank / job->ranks, top = nz * (job->rank + 1) / job->ranks;
  size_t layer = (size_t)nx * ny;
  return (Slab){{0, 0, bottom}, {nx - 1, ny - 1, top - 1}, layer * bottom, layer * (top - bottom)};
}

static HYPRE_StructVector new_vector(HYPRE_StructGrid grid) {
  HYPRE_StructVector vector;
  HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid, &vector);
  HYPRE_StructVectorInitialize(vector);
  return vector;
}

static System read_system(const Job *job, Slab *slab) {
  HYPRE_StructGrid grid;
  HYPRE_StructGridCreate(MPI_COMM_WORLD, 3, &grid);
  HYPRE_StructGridSetExtents(grid, slab->lower, slab->upper);
  HYPRE_StructGridAssemble(grid);

  HYPRE_Int offsets[ENTRIES][3] = {{0, 0, 0}, {-1, 0, 0}, {0, -1, 0}, {0, 0, -1}};
  HYPRE_StructStencil stencil;
  HYPRE_StructStencilCreate(3, ENTRIES, &stencil);
  for (int entry = 0; entry < ENTRIES; entry++) HYPRE_StructStencilSetElement(stencil, entry, offsets[entry]);

  System system = {.source = new_vector(grid), .solution = new_vector(grid)};
  HYPRE_StructMatrixCreate(MPI_COMM_WORLD, grid, stencil, &system.matrix);
  HYPRE_StructMatrixSetSymmetric(system.matrix, 1);
  HYPRE_StructMatrixInitialize(system.matrix);

  for (HYPRE_Int entry = 0; entry < ENTRIES; entry++) {
    double *values = read_cells(job, DIAGONAL + entry, slab->first, slab->count);
    HYPRE_StructMatrixSetBoxValues(system.matrix, slab->lower, slab->upper, 1, &entry, values);
    free(values);
  }
  double *source = read_cells(job, SOURCE, slab->first, slab->count);
  HYPRE_StructVectorSetBoxValues(system.source, slab->lower, slab->upper, source);
  free(source);
  HYPRE_StructVectorSetConstantValues(system.solution, 0);

  HYPRE_StructMatrixAssemble(system.matrix);
  HYPRE_StructVectorAssemble(system.source);
  HYPRE_StructVectorAssemble(system.solution);
  return system;
}

static HYPRE_StructSolver new_pfmg(const Job *job, int cycles, double tolerance) {
  HYPRE_StructSolver pfmg;
  HYPRE_StructPFMGCreate(MPI_COMM_WORLD, &pfmg);
  HYPRE_StructPFMGSetMaxIter(pfmg, cycles);
  HYPRE_StructPFMGSetTol(pfmg, tolerance);
  HYPRE_StructPFMGSetZeroGuess(pfmg);
  HYPRE_StructPFMGSetRelaxType(pfmg, setting(job, "relax"));
  HYPRE_StructPFMGSetRAPType(pfmg, setting(job, "rap"));
  HYPRE_StructPFMGSetNumPreRelax(pfmg, setting(job, "sweeps"));
  HYPRE_StructPFMGSetNumPostRelax(pfmg, setting(job, "sweeps"));
  HYPRE_StructPFMGSetSkipRelax(pfmg, setting(job, "skip"));
  return pfmg;
}

static Result solve_with_pfmg(System system, const Job *job) {
  double start = now_ms();
  HYPRE_StructSolver pfmg = new_pfmg(job, MAX_ITERATIONS, TOLERANCE);
  HYPRE_StructPFMGSetup(pfmg, system.matrix, system.source, system.solution);
  double ready = now_ms();
  HYPRE_StructPFMGSolve(pfmg, system.matrix, system.source, system.solution);
  Result result = {ready - start, now_ms() - ready, 0};
  HYPRE_StructPFMGGetNumIterations(pfmg, &result.iterations);
  HYPRE_StructPFMGDestroy(pfmg);
  return result;
}

static Result solve_with_cg(System system, const Job *job) {
  double start = now_ms();
  HYPRE_StructSolver cg, pfmg = new_pfmg(job, 1, 0);
  HYPRE_StructPCGCreate(MPI_COMM_WORLD, &cg);
  HYPRE_StructPCGSetMaxIter(cg, MAX_ITERATIONS);
  HYPRE_StructPCGSetTol(cg, TOLERANCE);
  HYPRE_StructPCGSetTwoNorm(cg, 1);
  HYPRE_StructPCGSetPrecond(cg, HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup, pfmg);
  HYPRE_StructPCGSetup(cg, system.matrix, system.source, system.solution);
  double ready = now_ms();
  HYPRE_StructPCGSolve(cg, system.matrix, system.source, system.solution);
  Result result = {ready - start, now_ms() - ready, 0};
  HYPRE_StructPCGGetNumIterations(cg, &result.iterations);
  HYPRE_StructPCGDestroy(cg);
  HYPRE_StructPFMGDestroy(pfmg);
  return result;
}

Result run_pfmg(const Job *job) {
  Slab slab = slab_of(job);
  System system = read_system(job, &slab);
  Result result = setting(job, "cg") ? solve_with_cg(system, job) : solve_with_pfmg(system, job);
  double *values = allocate(slab.count, sizeof(double));
  HYPRE_StructVectorGetBoxValues(system.solution, slab.lower, slab.upper, values);
  write_solution(job, slab.first, slab.count, values);
  free(values);
  return result;
}
