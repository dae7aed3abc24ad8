/*
 * Solves a symmetric 7-point system with hypre's Struct interface, on slabs in z, and prints one line of JSON.
 *
 *     driver SYSTEM SOLUTION nx ny nz cg relax rap sweeps skip
 *
 * SYSTEM holds five float64 arrays, x fastest: the diagonal, the entries towards -x, -y and -z, and the right-hand
 * side. SOLUTION must exist, and receives one such array.
 *
 * setupMs times creating the solver and its Setup call, which builds the hierarchy. solveMs times its Solve call,
 * from a zero guess. Both are wall time between barriers. Starting MPI, reading and writing files, and assembling
 * the matrix and vectors are in neither, which favours hypre.
 */
#include <HYPRE_struct_ls.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#define TOLERANCE 1e-8
#define MAX_ITERATIONS 500
#define ENTRIES 4

typedef struct {
  int cg, relax, rap, sweeps, skip;
} Settings;

typedef struct {
  HYPRE_Int lower[3], upper[3];
  size_t first, count, total;
} Slab;

typedef struct {
  HYPRE_StructMatrix matrix;
  HYPRE_StructVector source, solution;
} System;

typedef struct {
  double setup_ms, solve_ms;
  HYPRE_Int iterations;
} Result;

static void require(int condition, const char *failure) {
  if (condition) return;
  fprintf(stderr, "hypre driver: %s\n", failure);
  MPI_Abort(MPI_COMM_WORLD, 1);
}

static double now_ms(void) {
  MPI_Barrier(MPI_COMM_WORLD);
  return 1000 * MPI_Wtime();
}

static Slab slab_of(int rank, int ranks, int nx, int ny, int nz) {
  int bottom = nz * rank / ranks, top = nz * (rank + 1) / ranks;
  size_t layer = (size_t)nx * ny;
  return (Slab){{0, 0, bottom}, {nx - 1, ny - 1, top - 1}, layer * bottom, layer * (top - bottom), layer * nz};
}

static void seek_slab(FILE *file, const Slab *slab, int array) {
  off_t offset = (off_t)((array * slab->total + slab->first) * sizeof(double));
  require(file && fseeko(file, offset, SEEK_SET) == 0, "cannot open a file");
}

static void read_slab(FILE *file, const Slab *slab, int array, double *values) {
  seek_slab(file, slab, array);
  require(fread(values, sizeof(double), slab->count, file) == slab->count, "the system file is too short");
}

static HYPRE_StructVector new_vector(HYPRE_StructGrid grid) {
  HYPRE_StructVector vector;
  HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid, &vector);
  HYPRE_StructVectorInitialize(vector);
  return vector;
}

static System read_system(const char *path, Slab *slab, double *values) {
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

  FILE *file = fopen(path, "rb");
  for (HYPRE_Int entry = 0; entry < ENTRIES; entry++) {
    read_slab(file, slab, entry, values);
    HYPRE_StructMatrixSetBoxValues(system.matrix, slab->lower, slab->upper, 1, &entry, values);
  }
  read_slab(file, slab, ENTRIES, values);
  fclose(file);
  HYPRE_StructVectorSetBoxValues(system.source, slab->lower, slab->upper, values);
  HYPRE_StructVectorSetConstantValues(system.solution, 0);

  HYPRE_StructMatrixAssemble(system.matrix);
  HYPRE_StructVectorAssemble(system.source);
  HYPRE_StructVectorAssemble(system.solution);
  return system;
}

static void write_solution(const char *path, Slab *slab, System system, double *values) {
  HYPRE_StructVectorGetBoxValues(system.solution, slab->lower, slab->upper, values);
  FILE *file = fopen(path, "r+b");
  seek_slab(file, slab, 0);
  size_t written = fwrite(values, sizeof(double), slab->count, file);
  require(fclose(file) == 0 && written == slab->count, "cannot write the solution");
}

static HYPRE_StructSolver new_pfmg(Settings settings, int cycles, double tolerance) {
  HYPRE_StructSolver pfmg;
  HYPRE_StructPFMGCreate(MPI_COMM_WORLD, &pfmg);
  HYPRE_StructPFMGSetMaxIter(pfmg, cycles);
  HYPRE_StructPFMGSetTol(pfmg, tolerance);
  HYPRE_StructPFMGSetZeroGuess(pfmg);
  HYPRE_StructPFMGSetRelaxType(pfmg, settings.relax);
  HYPRE_StructPFMGSetRAPType(pfmg, settings.rap);
  HYPRE_StructPFMGSetNumPreRelax(pfmg, settings.sweeps);
  HYPRE_StructPFMGSetNumPostRelax(pfmg, settings.sweeps);
  HYPRE_StructPFMGSetSkipRelax(pfmg, settings.skip);
  return pfmg;
}

static Result solve_with_pfmg(System system, Settings settings) {
  double start = now_ms();
  HYPRE_StructSolver pfmg = new_pfmg(settings, MAX_ITERATIONS, TOLERANCE);
  HYPRE_StructPFMGSetup(pfmg, system.matrix, system.source, system.solution);
  double ready = now_ms();
  HYPRE_StructPFMGSolve(pfmg, system.matrix, system.source, system.solution);
  Result result = {ready - start, now_ms() - ready, 0};
  HYPRE_StructPFMGGetNumIterations(pfmg, &result.iterations);
  HYPRE_StructPFMGDestroy(pfmg);
  return result;
}

static Result solve_with_cg(System system, Settings settings) {
  double start = now_ms();
  HYPRE_StructSolver cg, pfmg = new_pfmg(settings, 1, 0);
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

int main(int argc, char **argv) {
  int rank, ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  require(argc == 11, "usage: driver SYSTEM SOLUTION nx ny nz cg relax rap sweeps skip");
  HYPRE_Init();

  Slab slab = slab_of(rank, ranks, atoi(argv[3]), atoi(argv[4]), atoi(argv[5]));
  Settings settings = {atoi(argv[6]), atoi(argv[7]), atoi(argv[8]), atoi(argv[9]), atoi(argv[10])};
  double *values = malloc(slab.count * sizeof(double));
  require(values != NULL, "out of memory");

  System system = read_system(argv[1], &slab, values);
  Result result = settings.cg ? solve_with_cg(system, settings) : solve_with_pfmg(system, settings);
  write_solution(argv[2], &slab, system, values);
  if (rank == 0) {
    printf("{\"setupMs\": %.3f, \"solveMs\": %.3f, \"iterations\": %d}\n", result.setup_ms, result.solve_ms,
           (int)result.iterations);
  }

  free(values);
  HYPRE_Finalize();
  MPI_Finalize();
  return 0;
}
