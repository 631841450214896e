// The coasts behind a network that has coordinates.
import type { Core } from 'cytoscape';
import { COLOURS } from './colours.js';
import type { Projection } from './geography.js';

/** Beyond this many pixels for a degree, the coasts are too coarse to be of use. */
const MAX_SCALE = 600;

interface Shape {
  readonly path: Path2D;
  readonly box: { x1: number; y1: number; x2: number; y2: number };
}

function shapeOf(ring: readonly number[], project: Projection): Shape {
  const [path, box] = [new Path2D(), { x1: Infinity, y1: Infinity, x2: -Infinity, y2: -Infinity }];
  for (let i = 0; i < ring.length; i += 2) {
    const { x, y } = project(ring[i]!, ring[i + 1]!);
    path.lineTo(x, y);
    [box.x1, box.y1] = [Math.min(box.x1, x), Math.min(box.y1, y)];
    [box.x2, box.y2] = [Math.max(box.x2, x), Math.max(box.y2, y)];
  }
  return { path, box };
}

export class Land {
  private rings: Promise<number[][]> | undefined;
  private shapes: Shape[] = [];
  private degree = 0;
  private isDue = false;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly graph: Core,
  ) {
    graph.on('viewport resize', () => this.drawSoon());
  }

  /** Without a projection there is none. The map works without it, so a failure to fetch it is not told. */
  async show(project: Projection | undefined): Promise<void> {
    if (project)
      this.rings ??= fetch('dashboard/land.json').then(
        (reply) => (reply.ok ? reply.json() : []),
        () => [],
      );
    const rings = (await this.rings) ?? [];
    this.shapes = project ? rings.map((ring) => shapeOf(ring, project)) : [];
    this.degree = project ? project(1, 0).x - project(0, 0).x : 0;
    this.drawSoon();
  }

  private drawSoon(): void {
    if (!this.isDue) requestAnimationFrame(() => this.draw());
    this.isDue = true;
  }

  private draw(): void {
    this.isDue = false;
    const { canvas, graph } = this;
    const [pan, zoom, view, ratio] = [graph.pan(), graph.zoom(), graph.extent(), devicePixelRatio];
    [canvas.width, canvas.height] = [graph.width() * ratio, graph.height() * ratio];
    if (this.degree * zoom > MAX_SCALE) return;
    const visible = new Path2D();
    for (const { path, box } of this.shapes)
      if (box.x2 > view.x1 && box.x1 < view.x2 && box.y2 > view.y1 && box.y1 < view.y2) visible.addPath(path);
    const pen = canvas.getContext('2d')!;
    pen.setTransform(zoom * ratio, 0, 0, zoom * ratio, pan.x * ratio, pan.y * ratio);
    // A line of one device pixel is drawn far more quickly than a wider one.
    Object.assign(pen, {
      fillStyle: COLOURS.land,
      strokeStyle: COLOURS.coast,
      lineWidth: 1 / (zoom * ratio),
    });
    pen.fill(visible, 'evenodd');
    pen.stroke(visible);
  }
}
