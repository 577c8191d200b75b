import { TIME, type Output, type SimulationView } from "@isofront/kernel";
import { Camera, type CameraOptions } from "@isofront/pictures";
import { fitFrames, pack, unpack, type Recording } from "@isofront/viewer";

/** However long a run is, about this many rows of its diagnostics are kept. */
const ROWS = 300;

/** How much of a run to keep. */
export interface RecorderOptions extends CameraOptions {
  /** The time between frames. Without it they are taken at steps that the run makes anyway. */
  readonly every?: number;
  /** About how many at most. */
  readonly frames: number;
  /** When the frames take more, every other one is dropped, and later ones are taken half as often. */
  readonly bytes: number;
  readonly keepsRows: boolean;
}

/** An output that keeps a recording, and hands it to `publish` whenever the run stops. */
export function recorder(
  options: RecorderOptions,
  publish: (recording: Recording, simulation: SimulationView, error?: Error) => void,
): Output {
  let [simulation, camera, recording] = [] as unknown as [SimulationView, Camera, Recording];
  let frameCount = options.frames;
  const isDue = (last: number | undefined, count: number): boolean => {
    const { start, end } = simulation.get(TIME);
    const slot = (time: number): number => Math.floor(((time - start) / (end - start)) * count + 1e-9);
    return last === undefined || slot(simulation.time) > slot(last) || (simulation.time >= end && last < end);
  };
  return {
    every: options.every,
    state: {
      // Saved values are floats, so the bytes go as such.
      save: () => ({ recording: new Float64Array(pack(recording).buffer), frameCount }),
      restore(saved) {
        const { buffer, byteOffset, byteLength } = saved.recording as Float64Array;
        const earlier = unpack(new Uint8Array(buffer, byteOffset, byteLength));
        // A later release may take other fields, and its frames then start anew.
        const fits = earlier.scene.fields.join() === camera.scene.fields.join();
        recording = { scene: camera.scene, frames: fits ? earlier.frames : [], rows: earlier.rows };
        frameCount = saved.frameCount as number;
      },
    },
    prepare(view) {
      [simulation, camera] = [view, new Camera(view, options)];
      recording = { scene: camera.scene, frames: [], rows: [] };
    },
    write() {
      const { frames, rows } = recording;
      if (options.keepsRows && isDue(rows.at(-1)?.time, ROWS)) rows.push(simulation.diagnostics());
      if (!isDue(frames.at(-1)?.time, frameCount)) return;
      frames.push(camera.take());
      if (fitFrames(frames, options.bytes) === 0) return;
      const { start, end } = simulation.get(TIME);
      frameCount = ((frames.length - 1) * (end - start)) / (simulation.time - start);
    },
    flush: (error) => void (recording.frames.length > 0 && publish(recording, simulation, error)),
  };
}
