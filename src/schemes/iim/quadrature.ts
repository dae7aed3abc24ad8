/**
 * Integrals over the curved surface, to fourth order. The Gauss points of the flat facets are moved onto it along n, by
 * a distance d. That stretches a facet's area vector A to the area (A·n)(1 + κd), and sweeps the volume (A·n)d.
 */
import { type Box, phiAt, placeIn, positionsOf } from '../../geometry/box.ts';
import { findCrossedCells } from '../../geometry/crossed-cells.ts';
import { findCrossings } from '../../geometry/crossings.ts';
import { curvaturesOf } from '../../geometry/curvature.ts';
import { List } from '../../geometry/list.ts';
import { areaVector, clippingOf, subdivisionOf } from '../../geometry/subdivision.ts';
import { dot, normalsAt } from '../../geometry/surface-points.ts';
import { cellVolume } from '../../geometry/surface.ts';
import type { CheckedHostField } from '../../problem/checked.ts';
import { finestSpacing } from '../../problem/grid.ts';
import type { Geometry } from './geometry.ts';
import { sampleChecked } from './sampling.ts';

/** By dimension: a Gauss point is this share of one corner of its facet, and equal shares of the others. */
const CORNER_SHARES = [1, (1 + 1 / Math.sqrt(3)) / 2, 2 / 3];
/** In cells. A facet that lies further from the surface is at a corner and stays flat. */
const FURTHEST = 0.2;
/** In Gauss points. */
const BATCH = 1 << 14;

/** For each panel. */
export interface PanelIntegrals {
  readonly areas: Float64Array;
  /** What the inside gains between the facets and the surface. */
  readonly volumes: Float64Array;
  /** The integral of the field. */
  readonly totals: Float64Array;
}

/** Gauss points on the facets, each with its panel and its share of its facet's area vector. */
interface Nodes {
  readonly panels: Int32Array;
  readonly places: Float64Array;
  readonly areaVectors: Float64Array;
}

function panelsByCell({ cut: { panels, pieces } }: Geometry): Map<number, number[]> {
  const byCell = new Map<number, number[]>();
  panels.pieces[0].forEach((piece, panel) => {
    const cell = pieces.cells[piece];
    byCell.set(cell, [...(byCell.get(cell) ?? []), panel]);
  });
  return byCell;
}

/** Adds the Gauss points of the facet whose corners are listed from `at`. */
function addPlaces(
  { dimension }: Box,
  centre: Float64Array,
  points: Float64Array,
  corners: Uint16Array,
  places: List<Float64Array>,
): void {
  const share = CORNER_SHARES[dimension - 1];
  for (const own of corners) {
    for (let axis = 0; axis < 3; axis++) {
      let place = centre[axis];
      for (const corner of corners)
        place += (corner === own ? share : (1 - share) / (dimension - 1)) * points[3 * corner + axis];
      places.push(place);
    }
  }
}

function* batchesOfNodes(geometry: Geometry): Generator<Nodes> {
  const { box, levelSet, panels: all } = geometry.cut;
  const { dimension, spacing } = box;
  const crossed = findCrossedCells(levelSet, box, new Uint8Array(geometry.grid.cellCount));
  const pointsOf = findCrossings(levelSet, box, crossed);
  const byCell = panelsByCell(geometry);
  const shares = spacing.map((h) => cellVolume(box) / h / dimension);
  const [centre, area] = [new Float64Array(3), new Float64Array(3)];
  const facing = (one: number, other: number): number =>
    dot(area, 0, all.normals, 3 * other) > dot(area, 0, all.normals, 3 * one) ? other : one;

  for (let entry = 0; entry < crossed.cells.length;) {
    const panels = new List(Int32Array, BATCH);
    const [places, areaVectors] = [0, 1].map(() => new List(Float64Array, 3 * BATCH));
    for (; entry < crossed.cells.length && panels.length < BATCH; entry++) {
      const candidates = byCell.get(crossed.cells[entry]);
      if (!candidates) continue;
      const points = pointsOf(entry);
      placeIn(box, crossed.cells[entry], centre, 0);
      for (const simplex of subdivisionOf(dimension).simplices) {
        const { facets } = clippingOf(simplex, crossed.signs[entry]);
        for (let at = 0; at < facets.length; at += 3 + dimension) {
          areaVector(points, facets, at + 3, dimension, area);
          if (dot(area, 0, area, 0) === 0) continue;
          for (let axis = 0; axis < 3; axis++) area[axis] *= facets[at + 2] ? shares[axis] : -shares[axis];
          addPlaces(box, centre, points, facets.subarray(at + 3, at + 3 + dimension), places);
          const panel = candidates.reduce(facing);
          for (let corner = 0; corner < dimension; corner++) {
            panels.push(panel);
            for (let axis = 0; axis < 3; axis++) areaVectors.push(area[axis]);
          }
        }
      }
    }
    if (panels.length > 0)
      yield { panels: panels.finish(), places: places.finish(), areaVectors: areaVectors.finish() };
  }
}

/** `field` is one of the surface's own. It is given the curvature of each panel's point. */
export function integrateOverPanels(geometry: Geometry, field: CheckedHostField): PanelIntegrals {
  const { grid, cut, points } = geometry;
  const { box, levelSet } = cut;
  const curvatures = curvaturesOf(cut);
  const [areas, volumes, totals] = [0, 1, 2].map(() => new Float64Array(points.count));
  const furthest = FURTHEST * finestSpacing(grid);

  for (const { panels, places, areaVectors } of batchesOfNodes(geometry)) {
    const [directions, slopes] = normalsAt(levelSet.shape, box, places);
    const phi = phiAt(levelSet, box, places, 'exact');
    // One step of Newton's method is enough, as d is of order h². Where φ is a step it comes no nearer to 0.
    const distances = phi.map((value, node) => (Math.abs(value) < furthest * slopes[node] ? -value / slopes[node] : 0));
    const moved = places.map(
      (part, at) => part + (distances[Math.floor(at / 3)] * directions[at]) / box.spacing[at % 3],
    );
    const left = phiAt(levelSet, box, moved, 'exact');
    const weights = new Float64Array(panels.length);
    panels.forEach((panel, node) => {
      const flat = Math.sqrt(dot(areaVectors, 3 * node, areaVectors, 3 * node));
      const across = dot(areaVectors, 3 * node, directions, 3 * node);
      const isSmooth = slopes[node] > 0 && Math.abs(left[node]) <= Math.abs(phi[node]) / 2;
      weights[node] = isSmooth ? across * (1 + curvatures[panel] * distances[node]) : flat;
      if (!isSmooth) return;
      volumes[panel] += across * distances[node];
      for (let at = 3 * node; at < 3 * node + 3; at++) places[at] = moved[at];
    });

    let normals: Float64Array | undefined;
    const where = {
      positions: positionsOf(box, places),
      get normals(): Float64Array {
        if (normals) return normals;
        const [fine, steepness] = normalsAt(levelSet.shape, box, places);
        const coarse = (at: number): number => points.normals[3 * panels[Math.floor(at / 3)] + (at % 3)];
        return (normals = fine.map((part, at) => (steepness[Math.floor(at / 3)] > 0 ? part : coarse(at))));
      },
      curvatures: Float64Array.from(panels, (panel) => curvatures[panel]),
    };
    sampleChecked(field, where, grid, 'finite').forEach((value, node) => {
      areas[panels[node]] += weights[node];
      totals[panels[node]] += weights[node] * value;
    });
  }
  return { areas, volumes, totals };
}
