import {bytes, percent} from './text.js';

const HEIGHT = 190;
/** A ratio is taken over this share of the timeline, or it would be mostly noise. */
const SMOOTHING = 1 / 12;

const plots = new Map();
let ownSize = -1;
const colour = name => () => getComputedStyle(document.body).getPropertyValue(name);
const axis = options =>
  ({stroke: colour('--soft'), grid: {stroke: colour('--rule'), width: 1}, ticks: {show: false}, ...options});
const clock = seconds => new Date(1000 * seconds).toLocaleTimeString('en-GB');
const TIME = {
  series: {label: 'Time', value: (plot, at) => at === null ? 'now' : clock(at)},
  resting: xs => xs.length - 1,
  axis: {space: 64, values: (plot, ticks) => ticks.map(clock)},
};

/** Draws lines of {label, values, style}. Unless the cursor is on it, the legend gives their values at x.resting. */
function draw(id, x, xs, lines, range) {
  const parent = document.getElementById(id);
  const labels = lines.map(line => line.label).join();
  const data = [xs, ...lines.map(line => line.values)];
  if (plots.get(id)?.labels === labels) {
    plots.get(id).plot.setData(data);
    return;
  }
  plots.get(id)?.plot.destroy();
  const plot = new uPlot({
    width: parent.clientWidth,
    height: HEIGHT,
    padding: [8, 28, 0, 0],
    cursor: {y: false, drag: {x: false}},
    scales: {x: x.scale ?? {}, y: {range}},
    axes: [axis({size: 28, ...x.axis}), axis({values: (plot, ticks) => ticks.map(tick => `${tick} %`)})],
    series: [x.series, ...lines.map((line, i) => ({
      label: line.label,
      stroke: colour(`--s${i}`),
      width: i === 0 ? 2.5 : 1.25,
      points: {show: false},
      value: (plot, value, series, index) => {
        const shown = index === null ? plot.data[series][x.resting(plot.data[0])] : value;
        return shown == null ? '' : percent(shown);
      },
      ...line.style,
    }))],
  }, data, parent);
  plots.set(id, {plot, labels});
}

const snug = (plot, min, max) =>
  min === null ? [0, 100] : [Math.max(0, Math.floor(min - 1)), Math.min(100, Math.ceil(max + 1))];

export function drawRatio(id, timeline, part, whole) {
  const span = Math.ceil(timeline.length * SMOOTHING);
  const ratios = extra => timeline.map((to, i) => {
    const from = timeline[Math.max(0, i - span)];
    const share = (to[part] - from[part] + extra(from, to)) / (to[whole] - from[whole]);
    return Number.isFinite(share) ? Math.max(0, Math.min(100, 100 * share)) : null;
  });
  const shadows = (timeline.at(-1)?.shadows ?? []).map(({name}, i) => ({
    label: name,
    values: ratios((from, to) =>
      from.shadowed_from === to.shadowed_from ? to.shadows[i]?.[part] - from.shadows[i]?.[part] : NaN),
  }));
  draw(id, TIME, timeline.map(point => point.at), [{label: 'Actual', values: ratios(() => 0)}, ...shadows], snug);
}

export function drawDisk(id, timeline) {
  const shares = key => timeline.map(({disk}) => disk.capacity_bytes ? 100 * disk[key] / disk.capacity_bytes : null);
  draw(id, TIME, timeline.map(point => point.at), [
    {label: 'In use', values: shares('used_bytes')},
    {label: 'Target', values: shares('target_bytes'), style: {dash: [6, 4]}},
  ], (plot, min, max) => [0, Math.max(100, max)]);
}

export function drawSizes(id, shadows, capacity) {
  ownSize = shadows.findIndex(shadow => shadow.disk_factor === 1);
  const x = {
    scale: {time: false},
    series: {label: 'Disk', value: (plot, size) => size === null ? 'yours' : bytes(size)},
    resting: () => ownSize,
    axis: {
      splits: plot => plot.data[0],
      values: (plot, sizes) => sizes.map((size, i) => i === 0 && plot.width < 500 ? '' : bytes(size)),
    },
  };
  const style = {width: 2, points: {show: true, size: 7}};
  draw(id, x, shadows.map(shadow => shadow.disk_factor * capacity), [
    {label: 'Hit ratio', values: shadows.map(shadow => shadow.hit_percent), style},
    {label: 'Byte hit ratio', values: shadows.map(shadow => shadow.byte_hit_percent), style},
  ], snug);
}

function refit() {
  plots.forEach(({plot}, id) => plot.setSize({width: document.getElementById(id).clientWidth, height: HEIGHT}));
}

new ResizeObserver(refit).observe(document.body);
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => plots.forEach(({plot}) => plot.redraw()));
