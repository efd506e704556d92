const MAX_FITTED_SCALE = 1.2;
const MIN_SCALE = 0.02;
const MAX_SCALE = 5;
const MARGIN = 8;
/** A press that moves less than this many pixels is a click. */
const DRAG_THRESHOLD = 4;

/** Pans and zooms an SVG in its pane, and keeps it fitted until the user does either. */
export class Viewport {
  private svg: SVGSVGElement | undefined;
  private x = 0;
  private y = 0;
  private scale = 1;
  private isFitted = true;

  constructor(private readonly pane: HTMLElement) {
    new ResizeObserver(() => this.refresh()).observe(pane);
    pane.addEventListener("wheel", (event) => this.zoomByWheel(event), { passive: false });
    pane.addEventListener("pointerdown", (event) => this.startDrag(event));
  }

  show(svg: SVGSVGElement): void {
    this.svg = svg;
    this.pane.replaceChildren(svg);
    this.refresh();
  }

  fit(): void {
    this.isFitted = true;
    this.refresh();
  }

  /** The point at `x`, `y` of the pane stays where it is. */
  zoom(factor: number, x = this.pane.clientWidth / 2, y = this.pane.clientHeight / 2): void {
    const scale = Math.min(Math.max(this.scale * factor, MIN_SCALE), MAX_SCALE);
    const growth = scale / this.scale;
    this.scale = scale;
    this.moveTo(x - (x - this.x) * growth, y - (y - this.y) * growth);
  }

  private zoomByWheel(event: WheelEvent): void {
    event.preventDefault();
    const { left, top } = this.pane.getBoundingClientRect();
    this.zoom(Math.exp(-event.deltaY / 400), event.clientX - left, event.clientY - top);
  }

  private startDrag(press: PointerEvent): void {
    if (press.button !== 0) return;
    const { x, y, pane } = this;
    const drag = new AbortController();
    const { signal } = drag;
    const follow = ({ clientX, clientY, pointerId }: PointerEvent): void => {
      const [right, down] = [clientX - press.clientX, clientY - press.clientY];
      if (!pane.hasPointerCapture(pointerId) && Math.hypot(right, down) < DRAG_THRESHOLD) return;
      // Capturing also keeps the click that ends a drag from reaching a node.
      pane.setPointerCapture(pointerId);
      this.moveTo(x + right, y + down);
    };
    addEventListener("pointermove", follow, { signal });
    addEventListener("pointerup", () => drag.abort(), { signal });
    addEventListener("pointercancel", () => drag.abort(), { signal });
  }

  private moveTo(x: number, y: number): void {
    this.x = x;
    this.y = y;
    this.isFitted = false;
    this.refresh();
  }

  private refresh(): void {
    if (!this.svg) return;
    const { width, height } = this.svg.viewBox.baseVal;
    if (this.isFitted) {
      const { clientWidth, clientHeight } = this.pane;
      const room = Math.min((clientWidth - MARGIN) / width, (clientHeight - MARGIN) / height);
      this.scale = Math.max(Math.min(room, MAX_FITTED_SCALE), MIN_SCALE);
      this.x = (clientWidth - width * this.scale) / 2;
      this.y = (clientHeight - height * this.scale) / 2;
    }
    Object.assign(this.svg.style, {
      left: `${this.x}px`,
      top: `${this.y}px`,
      width: `${width * this.scale}px`,
      height: `${height * this.scale}px`,
    });
  }
}
