import type { Moment } from '@shuttles/replay';
import { placeIn } from '@shuttles/replay/internal';
import { least } from 'd3-array';
import {
  BehaviorSubject,
  combineLatest,
  filter,
  map,
  shareReplay,
  startWith,
  Subscription,
  switchMap,
  take,
  type Observable,
} from 'rxjs';
import { theme } from '../frame/theme.js';
import type { RunClient } from '../session/run-client.js';
import type { ViewSession } from '../session/session.js';
import { Brush, NORTH } from './brush.js';
import { Camera, type BoundingBox } from './camera.js';
import { labelOf, type Mark } from './fleet-layer.js';
import { bindGestures, type GestureTarget, type Pixel } from './gestures.js';
import { readPalette } from './palette.js';
import { drawPointedZone } from './place-layer.js';
import { boundsOfScene, drawScene, scenesOf, selectionIn, type Scene } from './scene.js';
import { drawStreets, streetsOf, type StreetLayer } from './street-layer.js';

const REACH_PIXELS = 16;
const SLOW_STREETS_MILLISECONDS = 25;
const SETTLE_MILLISECONDS = 140;

/** A camera that one map has, or two maps of one place share. */
export class Viewport {
  readonly camera = new Camera();
  readonly zoom = new BehaviorSubject(1);
  /** The framing to keep when the canvas changes size, until the user moves the map. */
  private framing: ((camera: Camera) => void) | undefined;

  constructor(private readonly whole: BoundingBox) {
    this.frameAll();
  }

  move(change: (camera: Camera) => void): void {
    this.framing = undefined;
    change(this.camera);
    this.zoom.next(this.camera.zoom);
  }

  frame(bounds: BoundingBox, share: number): void {
    const framing = (camera: Camera): void => camera.frame(bounds, share);
    this.move(framing);
    this.framing = framing;
  }

  frameAll(): void {
    this.frame(this.whole, 0.94);
  }

  resize(width: number, height: number): void {
    Object.assign(this.camera, { width, height });
    this.framing?.(this.camera);
    this.zoom.next(this.camera.zoom);
  }
}

/** Keeps two canvases painted: the streets when the camera moves, and the scene at every moment. */
export class MapPainter implements GestureTarget {
  private readonly camera: Camera;
  private readonly work = new Subscription();
  private readonly streets: StreetLayer;
  private palette = readPalette();
  private scene: Scene | undefined;
  private marks: readonly Mark[] = [];
  private pointer: Pixel | undefined;
  private frameRequest = 0;
  private settling = 0;
  private sized = false;
  private readonly nameOf = (node: number): string => placeIn(this.run.header, node);
  /** Where the camera was when the streets were painted, and how long they took. */
  private painted: { x: number; y: number; zoom: number; milliseconds: number } | undefined;

  constructor(
    private readonly session: ViewSession,
    private readonly run: RunClient,
    private readonly viewport: Viewport,
    private readonly below: HTMLCanvasElement,
    private readonly above: HTMLCanvasElement,
  ) {
    this.camera = viewport.camera;
    this.streets = streetsOf(run.header.map());
    const scenes = scenesOf(session, run).pipe(shareReplay({ bufferSize: 1, refCount: true }));
    const sizes = new ResizeObserver(() => this.resize());
    sizes.observe(above);
    this.work.add(() => sizes.disconnect());
    this.work.add(scenes.subscribe((scene) => this.show(scene)));
    this.work.add(run.moments.subscribe(({ playing }) => (playing ? this.paint() : this.paintSoon())));
    this.work.add(this.framings(scenes).subscribe((bounds) => bounds && viewport.frame(bounds, 0.7)));
    this.work.add(viewport.zoom.subscribe(() => this.paintSoon()));
    this.work.add(theme.subscribe(() => this.recolour()));
    this.work.add(bindGestures(above, this));
  }

  move(change: (camera: Camera) => void): void {
    this.viewport.move(change);
  }

  point(pixel: Pixel | undefined): void {
    this.pointer = pixel;
    this.paintSoon();
  }

  click(pixel: Pixel): void {
    const mark = this.markAt(pixel);
    if (mark) this.session.lead(this.run);
    if (mark?.kind === 'shuttle') this.session.choose({ tab: 'shuttles', shuttle: mark.id, passenger: undefined });
    if (mark?.kind === 'passenger') this.session.choose({ tab: 'fares', passenger: mark.id, shuttle: undefined });
  }

  close(): void {
    this.work.unsubscribe();
    cancelAnimationFrame(this.frameRequest);
    clearTimeout(this.settling);
  }

  /** What to bring into sight, as soon as the selection and the moment have both arrived. */
  private framings(scenes: Observable<Scene>): Observable<BoundingBox | undefined> {
    const { session, run } = this;
    const arrived = ([{ selection }]: [Scene, Moment]): boolean =>
      selection === selectionIn(session.view.value) && (session.player.settled || session.player.playing);
    return session.framing.pipe(
      startWith(undefined),
      filter(() => session.run === run),
      switchMap(() => combineLatest([scenes, run.moments]).pipe(filter(arrived), take(1))),
      map(([scene, moment]) => boundsOfScene(scene, moment)),
    );
  }

  private show(scene: Scene): void {
    this.scene = scene;
    this.paintSoon();
  }

  private recolour(): void {
    this.palette = readPalette();
    this.painted = undefined;
    this.paintSoon();
  }

  private resize(): void {
    const { clientWidth: width, clientHeight: height } = this.above;
    this.sized = width > 0;
    this.viewport.resize(width, height);
    const pixels = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
    for (const canvas of [this.below, this.above]) Object.assign(canvas, pixels);
    this.painted = undefined;
    this.paint();
  }

  private markAt(pixel: Pixel | undefined): Mark | undefined {
    if (pixel === undefined) return undefined;
    const gap = ({ x, y }: Mark): number =>
      Math.hypot(this.camera.left(x) - pixel.left, this.camera.top(y) - pixel.top);
    const nearest = least(this.marks, gap);
    return nearest && gap(nearest) <= REACH_PIXELS ? nearest : undefined;
  }

  private brushOn(canvas: HTMLCanvasElement): Brush {
    const context = canvas.getContext('2d');
    if (context === null) throw new Error('This browser cannot draw the map.');
    const density = canvas.width / this.camera.width;
    context.setTransform(density, 0, 0, density, 0, 0);
    context.clearRect(0, 0, this.camera.width, this.camera.height);
    Object.assign(context, { lineCap: 'round', lineJoin: 'round', textAlign: 'center', textBaseline: 'middle' });
    return new Brush(context, this.camera, this.palette);
  }

  private paintSoon(): void {
    this.frameRequest ||= requestAnimationFrame(() => this.paint());
  }

  private paint(): void {
    cancelAnimationFrame(this.frameRequest);
    this.frameRequest = 0;
    if (!this.sized) return;
    this.placeStreets();
    const brush = this.brushOn(this.above);
    this.marks = this.scene ? drawScene(brush, this.scene, this.run.moments.value) : [];
    const mark = this.markAt(this.pointer);
    if (mark) brush.tag(mark, labelOf(mark), { fill: this.palette.ink, ink: this.palette.surface, side: NORTH });
    else if (this.pointer)
      drawPointedZone(
        brush,
        this.streets.places,
        this.camera.pointAt(this.pointer.left, this.pointer.top),
        this.nameOf,
      );
    this.above.style.cursor = mark ? 'pointer' : '';
  }

  /** The streets of a large city are slid and scaled during a gesture, and painted when it rests. */
  private placeStreets(): void {
    const { camera, painted } = this;
    if (painted?.x === camera.x && painted.y === camera.y && painted.zoom === camera.zoom) return;
    if (painted === undefined || painted.milliseconds < SLOW_STREETS_MILLISECONDS) return this.paintStreets();
    const [right, down] = [camera.left(painted.x) - camera.width / 2, camera.top(painted.y) - camera.height / 2];
    const transform = `translate(${right}px, ${down}px) scale(${camera.zoom / painted.zoom})`;
    if (this.below.dataset['slid'] === transform) return;
    this.below.dataset['slid'] = this.below.style.transform = transform;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.paintStreets(), SETTLE_MILLISECONDS);
  }

  private paintStreets(): void {
    const [{ x, y, zoom }, began] = [this.camera, performance.now()];
    drawStreets(this.brushOn(this.below), this.streets, this.nameOf);
    this.below.dataset['slid'] = this.below.style.transform = '';
    this.painted = { x, y, zoom, milliseconds: performance.now() - began };
  }
}
