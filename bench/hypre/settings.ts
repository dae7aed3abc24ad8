/** The settings that the driver takes, by the names that pfmg.c and boomeramg.c ask for. */
import type { MediumName } from '../../src/study/media.ts';

export const hypreSolvers = ['PFMG', 'BoomerAMG'] as const;
export type HypreSolver = (typeof hypreSolvers)[number];

/** hypre's own codes. */
const RELAX = { weightedJacobi: 1, symmetricRedBlack: 2, redBlack: 3 };
const RAP = { galerkin: 0, nonGalerkin: 1 };
const COARSEN = { pmis: 8, hmis: 10, onePassRugeStueben: 11 };

const smooth = { cg: 1, relax: RELAX.symmetricRedBlack, rap: RAP.nonGalerkin, sweeps: 1, skip: 1 };
const rough = { cg: 1, relax: RELAX.weightedJacobi, rap: RAP.galerkin, sweeps: 1, skip: 1 };

/** Aggressive coarsening costs iterations, and saves more than that in the setup. */
const regular = { coarsen: COARSEN.onePassRugeStueben, aggressiveLevels: 2, aggressivePaths: 2, fastestAxis: 0 };
const irregular = { coarsen: COARSEN.pmis, aggressiveLevels: 1, aggressivePaths: 1, fastestAxis: 0 };

/** For each solver and medium, the fastest setting found at 128³ that gives a right answer. */
export const SETTINGS: Record<HypreSolver, Record<MediumName, Record<string, number>>> = {
  PFMG: {
    uniform: smooth,
    flat: { ...smooth, cg: 0, relax: RELAX.redBlack, sweeps: 2 },
    lognormal: smooth,
    bubbles: rough,
    baffles: { ...rough, skip: 0 },
    porous: rough,
  },
  BoomerAMG: {
    uniform: regular,
    // The strong links run along z. Numbering that way keeps them close in memory and within one rank.
    flat: { ...regular, coarsen: COARSEN.hmis, aggressiveLevels: 0, fastestAxis: 2 },
    lognormal: irregular,
    bubbles: irregular,
    baffles: regular,
    porous: irregular,
  },
};
