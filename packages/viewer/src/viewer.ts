import { chartsOf } from "./diagnostics.js";
import { brief, html } from "./elements.js";
import { pictureOf } from "./picture.js";
import { plot } from "./plot.js";
import { scaleOf, type Recording } from "./recording.js";
import { STYLE } from "./style.js";
import { Turntable } from "./turntable.js";

const MILLISECONDS_PER_FRAME = 90;
/** The choice of the surface, beside the numbers of the fields. */
const SURFACE = "surface";

/** The animation of a recording, with a choice of field, and plots of its diagnostics. */
export class Viewer {
  readonly element: HTMLElement;
  private readonly choice: HTMLSelectElement;
  private readonly slider = html("input", { type: "range", max: 0, "aria-label": "time" });
  private readonly clock = html("span", { class: "time" });
  private readonly stage = html("div");
  private readonly charts = html("section", { class: "charts" });
  private readonly turntable?: Turntable;
  private plots: ReturnType<typeof plot>[] = [];

  /** @param recording - With at least one frame. Call `update` when it has grown. */
  constructor(private readonly recording: Recording) {
    const { scene, frames } = recording;
    if (frames[0].shells.length > 0) this.turntable = new Turntable(scene);
    const where = scene.plane ? ` at ${scene.plane}` : "";
    this.choice = html(
      "select",
      { "aria-label": "what to show" },
      ...(this.turntable ? [html("option", { value: SURFACE }, "the surface")] : []),
      ...scene.fields.map((name, n) => html("option", { value: n }, name + where)),
    );
    this.choice.onchange = this.slider.oninput = () => this.draw();
    const controls = html("div", { class: "row" }, this.playButton(), this.slider, this.clock);
    const view = html(
      "section",
      { class: "view" },
      html("div", { class: "row" }, this.choice),
      this.stage,
      controls,
    );
    this.element = html("div", { class: "isofront" }, html("style", {}, STYLE), view, this.charts);
    this.update();
  }

  /** Takes in new frames and rows. If the last frame was shown, the new last one is. */
  update(): void {
    const { slider, recording } = this;
    const wasAtEnd = slider.value === slider.max;
    slider.max = `${recording.frames.length - 1}`;
    if (wasAtEnd) slider.value = slider.max;
    this.plots = chartsOf(recording.rows).map(plot);
    this.charts.replaceChildren(...this.plots.map(({ element }) => element));
    this.draw();
  }

  private playButton(): HTMLElement {
    const { slider, recording } = this;
    const button = html("button", {}, "Play");
    let timer: number | undefined;
    const advance = (): void => {
      if (!button.isConnected) return clearInterval(timer);
      slider.value = `${(slider.valueAsNumber + 1) % recording.frames.length}`;
      this.draw();
    };
    button.onclick = () => {
      timer =
        timer === undefined ? window.setInterval(advance, MILLISECONDS_PER_FRAME) : void clearInterval(timer);
      button.textContent = timer === undefined ? "Play" : "Pause";
    };
    return button;
  }

  private draw(): void {
    const { recording, choice, stage, turntable } = this;
    const frame = recording.frames[this.slider.valueAsNumber];
    this.clock.textContent = `t = ${brief(frame.time)}`;
    for (const { mark } of this.plots) mark([frame.time]);
    if (turntable && choice.value === SURFACE) {
      if (stage.firstChild !== turntable.element) stage.replaceChildren(turntable.element);
      return turntable.show(frame.shells);
    }
    const field = Number(choice.value);
    stage.replaceChildren(...pictureOf(recording.scene, frame, field, scaleOf(recording, field)));
  }
}
