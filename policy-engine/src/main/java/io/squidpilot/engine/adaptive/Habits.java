package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.Columns;
import it.unimi.dsi.fastutil.HashCommon;

/**
 * How clients and sites have behaved lately, which is all there is to know of a new object. A
 * crawler asks for much that nobody else wants, and some sites never serve a URL twice.
 *
 * <p>The tables are fixed in size; names that collide share a slot. Each measure is scaled to lie
 * around -1 to 1.
 */
final class Habits {
  private static final int CLIENTS = 1024;
  private static final int SITES = 2048;
  private static final float NOVELTY_WEIGHT = 0.05f;
  private static final float TASTE_WEIGHT = 0.4f;
  private static final float MAX_POPULARITY = 8;
  private static final float PACE_HALF_LIFE = 1024;
  private static final int SITE_MEMORY = 4096;

  private final double[] novelties;
  private final double[] tastes;
  private final double[] paces;
  private final double[] lastSeen;
  private final double[] siteFirsts;
  private final double[] siteRepeats;

  Habits(Columns columns) {
    this.novelties = columns.totals("client_novelty", CLIENTS);
    this.tastes = columns.totals("client_taste", CLIENTS);
    this.paces = columns.totals("client_pace", CLIENTS);
    this.lastSeen = columns.totals("client_last_seen", CLIENTS);
    this.siteFirsts = columns.totals("site_firsts", SITES);
    this.siteRepeats = columns.totals("site_repeats", SITES);
  }

  /** How often the client asks for objects that nobody has asked for before. */
  float novelty(Request request) {
    return (float) novelties[clientOf(request)] * 2 - 1;
  }

  /** How popular the client's last few objects were. A page's images share its fate. */
  float taste(Request request) {
    return (float) tastes[clientOf(request)] / 3;
  }

  /** How much of the latest traffic is the client's. */
  float pace(Request request, long now) {
    return (Base2.log(1 + recentRequests(clientOf(request), now)) - 5) / 3;
  }

  /** How often the site's objects are requested again. */
  float loyalty(Request request) {
    int site = siteOf(request);
    float repeatsPerObject = (float) ((siteRepeats[site] + 1) / (siteFirsts[site] + 2));
    return Math.min(2, (Base2.log(repeatsPerObject) + 1) / 2);
  }

  /** Counts a request for an object whose recent count, this request included, is given. */
  void record(Request request, long now, boolean first, float count) {
    int client = clientOf(request);
    novelties[client] += NOVELTY_WEIGHT * ((first ? 1 : 0) - novelties[client]);
    tastes[client] += TASTE_WEIGHT * (Math.min(MAX_POPULARITY, Base2.log(count)) - tastes[client]);
    paces[client] = 1 + recentRequests(client, now);
    lastSeen[client] = (double) now;

    int site = siteOf(request);
    (first ? siteFirsts : siteRepeats)[site]++;
    if (siteFirsts[site] + siteRepeats[site] > SITE_MEMORY) {
      siteFirsts[site] /= 2;
      siteRepeats[site] /= 2;
    }
  }

  private float recentRequests(int client, long now) {
    return (float) paces[client] * Base2.power((float) (lastSeen[client] - now) / PACE_HALF_LIFE);
  }

  private static int clientOf(Request request) {
    return HashCommon.mix(request.client) & (CLIENTS - 1);
  }

  private static int siteOf(Request request) {
    return HashCommon.mix(request.site) & (SITES - 1);
  }
}
