import type { LinkMetric, Obstacle, PathFinder, Paths, PathSpec, Risk } from 'pcepkit/search';
import { exclusionsOf, waypointsOf } from './places.js';

/** What `pcepkit path` and the HTTP API can be asked. */
export interface PathQuestion extends Pick<
  PathSpec,
  'objective' | 'bandwidth' | 'excludeAny' | 'includeAny' | 'includeAll'
> {
  readonly from: string;
  readonly to: string;
  readonly metric: LinkMetric;
  readonly max?: PathSpec['bounds'];
  readonly priority?: number;
  readonly via?: readonly string[];
  readonly avoid?: readonly string[];
  readonly sr?: boolean;
  readonly msd?: number;
  readonly count?: number;
  readonly diverse?: readonly Risk[];
}

function specOf({ topology }: PathFinder, options: PathQuestion): PathSpec {
  const {
    from,
    to,
    metric,
    objective,
    bandwidth,
    excludeAny,
    includeAny,
    includeAll,
    via = [],
    avoid = [],
  } = options;
  const msd = options.msd ?? topology.find(from)?.msd;
  return {
    from,
    to,
    metric,
    objective,
    bandwidth,
    excludeAny,
    includeAny,
    includeAll,
    bounds: options.max,
    setupPriority: options.priority,
    via: waypointsOf(topology, from, to, via),
    exclude: exclusionsOf(topology, from, avoid),
    segments: options.sr || options.msd ? { msd } : undefined,
  };
}

export function search(finder: PathFinder, options: PathQuestion): Paths | Obstacle {
  const spec = specOf(finder, options);
  const { diverse, count } = options;
  if (diverse) {
    const diversity = Object.fromEntries(diverse.map((risk) => [risk, true]));
    return finder.together(
      Array.from({ length: count ?? 2 }, () => spec),
      [diversity],
    );
  }
  if (count) return finder.alternatives(spec, count);
  const path = finder.path(spec);
  return path.found ? { found: true, paths: [path] } : path;
}
