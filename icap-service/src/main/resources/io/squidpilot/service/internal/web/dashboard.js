import {drawDisk, drawRatio, drawSizes} from './charts.js';
import {bytes, count, duration, element, fill, number, percent, points, table} from './text.js';

const REFRESH_MILLIS = 2000;
const PATIENCE_MILLIS = 30000;

async function ask(path) {
  const response = await fetch(`dashboard/${path}`, {signal: AbortSignal.timeout(PATIENCE_MILLIS)});
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

function showService(status) {
  const squid = status.squid.reachable ? `Squid ${status.squid.version} at` : 'waiting for Squid at';
  fill('service', `${status.mode === 'observe' ? 'Only observing' : 'Steering'} with ${status.policy}`
    + ` · ${squid} ${status.squid.address} · up ${duration(status.uptime_seconds)}`);
  const outages = status.outages.map(outage =>
    `${outage.origin} has been down for ${duration(outage.seconds)}; its objects are kept.`);
  fill('problems', ...[...Object.values(status.problems), ...outages].map(text => element('p', text)));
}

function showFigures(status) {
  const {counters, disk, catalog, learning, prefetch} = status;
  const figures = [
    ['Hit ratio', percent(status.hit_percent), `of ${count(counters.requests)} requests`],
    ['Byte hit ratio', percent(status.byte_hit_percent), `${bytes(counters.hit_bytes)} not fetched`],
    ['Disk', bytes(disk.used_bytes), `of ${bytes(disk.capacity_bytes)}, ${count(catalog.objects)} objects`],
    ['Evicted', count(counters.evictions), `and ${count(counters.squid_evictions)} by Squid itself`],
    ['Vetoed', count(counters.vetoes), `${bytes(counters.vetoed_bytes)} kept off the disk`],
  ];
  if (prefetch.enabled) {
    figures.push([`Prefetch, ${prefetch.state}`, `+${count(prefetch.hits_gained)} hits`,
      `for ${bytes(prefetch.extra_origin_bytes)} more traffic; ${percent(prefetch.precision_percent)} used`]);
  }
  if (learning.table) {
    figures.push(['Table', learning.table.in_use ? `${duration(learning.table.remaining_seconds)} left` : 'Not in use',
      `${count(learning.table.url_requests)} of ${count(learning.table.expected_requests)} requests came`]);
  }
  if (learning.learner) {
    figures.push(['Forecast', `${duration(learning.learner.age_seconds)} old`, learning.learner.origin]);
  }
  fill('figures', ...figures.map(([name, value, note]) =>
    element('div', element('dt', name), element('dd', value), element('dd', note))));
}

function showPolicies({shadows, mode}) {
  const against = (value, actual, error) =>
    `${percent(value)} (${points(value - actual)}${error ? ` ± ${error.toFixed(1)}` : ''})`;
  const row = (name, shadow) => [name,
    against(shadow.hit_percent, shadows.hit_percent, shadow.hit_error_points),
    against(shadow.byte_hit_percent, shadows.byte_hit_percent, shadow.byte_hit_error_points)];
  const rows = [
    ['Actual', percent(shadows.hit_percent), percent(shadows.byte_hit_percent)],
    ...shadows.sizes.filter(shadow => mode === 'observe' && shadow.disk_factor === 1)
      .map(shadow => row('If steering', shadow)),
    ...shadows.baselines.map(shadow => row(shadow.policy.toUpperCase(), shadow)),
  ];
  fill('policies', table(['Policy', 'Hits', 'Bytes'], shadows.requests ? rows : [],
    shadows.state === 'warming' ? 'The shadow caches must first get as full as Squid\'s disk.' : 'No requests yet.'));
  const sample = shadows.sample_percent < 100 ? `1 object in ${count(100 / shadows.sample_percent)}` : 'every object';
  const filling = shadows.sizes.some(shadow => !shadow.filled) ? ' The largest disk is not full yet.' : '';
  fill('sampling', shadows.requests
    ? `Estimated by shadow caches that followed ${sample} through ${count(shadows.requests)} requests.${filling}` : '');
}

async function showOverview() {
  const {now, status, timeline, evictions} = await ask('overview');
  showService(status);
  showFigures(status);
  showPolicies(status);
  drawRatio('hit-chart', timeline, 'hits', 'requests');
  drawRatio('byte-chart', timeline, 'hit_bytes', 'bytes');
  drawDisk('disk-chart', timeline);
  drawSizes('size-chart', status.shadows.sizes, status.disk.capacity_bytes);
  fill('evictions', table(['URL', 'Size', 'Hits', 'Ago'],
    evictions.map(gone => [gone.url, bytes(gone.bytes), count(gone.hits), duration(now - gone.at)]),
    'Nothing has been evicted.'));
}

async function showHosts() {
  fill('hosts', table(['Host', 'Size', 'Objects', 'Hits'],
    (await ask('hosts')).map(host => [host.name, bytes(host.bytes), count(host.objects), count(host.hits)]),
    'Nothing is stored.'));
}

function describe(variant) {
  return table([`${bytes(variant.bytes)} object`, ''], [
    ['hits', count(variant.hits)],
    ['misses', count(variant.misses)],
    ...variant.terms.map(term => [term.name, number(term.value)]),
    ...variant.bytes_ahead === null ? [] : [['to be evicted before it, about', bytes(variant.bytes_ahead)]],
  ]);
}

async function explain(event) {
  event.preventDefault();
  const typed = document.getElementById('url').value.trim();
  try {
    const why = await ask(`why?url=${encodeURIComponent(typed.includes('://') ? typed : `http://${typed}`)}`);
    const next = why.predictions.map(({url, probability}) => [url, percent(100 * probability)]);
    fill('why', element('h3', why.url), element('p', why.summary), ...why.variants.map(describe),
      table(['Likely to follow', ''], next, ''));
  } catch (error) {
    fill('why', element('p', `No answer: ${error.message}`));
  }
}

async function refresh() {
  try {
    await Promise.all([showOverview(), showHosts()]);
    document.querySelector('main').classList.remove('stale');
  } catch (error) {
    fill('problems', element('p', `squidpilot does not answer, so these figures are old. ${error.message}`));
    document.querySelector('main').classList.add('stale');
  }
  // A hidden tab gets no frames, and so stops asking.
  setTimeout(() => requestAnimationFrame(refresh), REFRESH_MILLIS);
}

document.getElementById('search').addEventListener('submit', explain);
refresh();
