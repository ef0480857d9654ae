package io.squidpilot.service.internal.runtime;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;

/** The real {@link Scheduler}. It makes every thread of the service's core, and ends them. */
public final class EventLoopScheduler implements Scheduler {
  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("loop"), NioIoHandler.newFactory());
  private final List<ExecutorService> threads = new CopyOnWriteArrayList<>();
  private final Executor background = newThreads("background", 2);
  private final Health health;

  public EventLoopScheduler(Health health) {
    this.health = health;
  }

  public EventLoop loop() {
    return group.next();
  }

  @Override
  public long millis() {
    return System.currentTimeMillis();
  }

  @Override
  public void after(long millis, String activity, Runnable task) {
    try {
      // Unlike execute, schedule lets the loop serve its sockets first.
      loop().schedule(() -> health.guard(activity, task), millis, MILLISECONDS);
    } catch (RejectedExecutionException e) {
      // Only a stopped loop rejects work. Failing the job would run its handlers off the loop.
    }
  }

  @Override
  public Executor background() {
    return background;
  }

  @Override
  public Executor newThread(String name) {
    return newThreads(name, 1);
  }

  /** Closes every socket, and returns once nothing runs on the loop. */
  public void stopLoop() {
    group.shutdownGracefully(0, 2, SECONDS).syncUninterruptibly();
  }

  public void stopThreads() {
    threads.forEach(ExecutorService::shutdown);
  }

  private Executor newThreads(String name, int count) {
    ExecutorService pool =
        Executors.newFixedThreadPool(count, new DefaultThreadFactory(name, true));
    threads.add(pool);
    return pool;
  }
}
