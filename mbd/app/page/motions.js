// Motions to start from.

const synthetic = (peak, seed, frequency = 2) => ({ synthetic: { peak, duration: 10, frequency, seed } });
const sine = (amplitude, frequency, cycles, more = {}) => ({ sine: { amplitude, frequency, cycles, ...more } });

export const MOTIONS = {
  motion: {
    "Cycles to and fro": { x: sine("300 mm", 0.2, 1.25) },
    "Round a circle": { x: sine("250 mm", 0.2, 1.5), y: sine("250 mm", 0.2, 1.25, { start: 1.25 }) },
    "Out, up, part of the way back, and down": {
      x: {
        points: [
          [0, "0 mm"],
          [2, "300 mm"],
          [4, "300 mm"],
          [5, "200 mm"],
        ],
      },
      uplift: { half_sine: { amplitude: "25 mm", start: 2.5, duration: 3 } },
    },
  },
  ground: {
    "A synthetic earthquake, in x": { x: synthetic("0.5 g", 1) },
    "A synthetic earthquake, in x, y and z": {
      x: synthetic("0.6 g", 1),
      y: synthetic("0.4 g", 2),
      z: synthetic("0.4 g", 3, 8),
    },
  },
};

/** A signal of each form, for the ground or for a machine. */
export function signalOf(form, table, seed) {
  const size = table === "ground" ? "0.3 g" : "25 mm";
  return {
    synthetic: synthetic(size, seed),
    sine: sine(size, 0.5, 2),
    half_sine: { half_sine: { amplitude: size, start: 1, duration: 1 } },
    points: {
      points: [
        [0, 0],
        [1, size],
        [2, 0],
      ],
    },
    file: { file: "" },
    constant: size,
  }[form];
}
