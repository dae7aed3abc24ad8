/**
 * An ordered list of GPU commands. Recording is synchronous. The list is then either submitted, in short pieces and
 * once its kernels are compiled, or written into an encoder of the application's.
 */
import { VcycleError } from '../errors.ts';
import type { Context } from './context.ts';
import { Binder, type Dispatch, type Launch } from './dispatch.ts';
import { Memory, Usage } from './memory.ts';
import type { ShaderName } from './shader.ts';

interface Transfer {
  readonly bytes: number;
  readonly encode: (encoder: GPUCommandEncoder) => void;
}

export type Command = Dispatch | Transfer;

/** The first `bytes` of a buffer. */
export interface Span {
  readonly buffer: GPUBuffer;
  readonly bytes: number;
}

/** Reads up to this size share one staging buffer. */
const SMALL_READ_BYTES = 1024;

export class Stream {
  readonly context: Context;
  /** Freed with the stream. */
  readonly memory: Memory;
  readonly #binder: Binder;
  #commands: Command[] = [];
  #smallStaging: GPUBuffer | undefined;

  constructor(context: Context) {
    this.context = context;
    this.memory = new Memory(context);
    this.#binder = new Binder(context, this.memory);
  }

  dispatch(kernel: ShaderName, launch: Launch): void {
    if (launch.invocations > 0) this.#commands.push(this.#binder.bind(kernel, launch));
  }

  clear(buffer: GPUBuffer, offset = 0, bytes: number = buffer.size - offset): void {
    this.#commands.push({ bytes, encode: (encoder) => encoder.clearBuffer(buffer, offset, bytes) });
  }

  copy(source: GPUBuffer, sourceOffset: number, target: GPUBuffer, targetOffset: number, bytes: number): void {
    const encode = (encoder: GPUCommandEncoder): void =>
      encoder.copyBufferToBuffer(source, sourceOffset, target, targetOffset, bytes);
    this.#commands.push({ bytes: 2 * bytes, encode });
  }

  /** The commands that `record` gives, kept for `replay` instead of being run. */
  capture(record: () => void): readonly Command[] {
    const start = this.#commands.length;
    record();
    return this.#commands.splice(start);
  }

  replay(commands: readonly Command[]): void {
    for (const command of commands) this.#commands.push(command);
  }

  /** Drops what has not been submitted, after a failure. */
  discard(): void {
    this.#commands = [];
  }

  encodeInto(encoder: GPUCommandEncoder): void {
    this.#encode(encoder, this.#commands.splice(0));
  }

  async submit(): Promise<void> {
    const { context } = this;
    const { device } = context;
    const commands = this.#commands.splice(0);
    await this.#compile(commands);
    let previous: Promise<unknown> | undefined;
    for (const batch of batches(commands, context.tuning.submissionBytes)) {
      context.check();
      context.guard(() => {
        const encoder = device.createCommandEncoder({ label: 'vcycle' });
        this.#encode(encoder, batch);
        device.queue.submit([encoder.finish()]);
      });
      // One batch waits in the queue while another runs: the GPU stays busy, and an abort is seen soon.
      if (previous) await context.wait(previous);
      previous = device.queue.onSubmittedWorkDone().catch(() => undefined);
    }
  }

  /** Submits, and waits until the GPU is done. */
  async finish(): Promise<void> {
    await this.submit();
    await this.context.wait(this.context.device.queue.onSubmittedWorkDone());
  }

  async write(buffer: GPUBuffer, offset: number, data: Float32Array<ArrayBuffer>): Promise<void> {
    await this.submit();
    this.context.check();
    if (data.length > 0) this.context.guard(() => this.context.device.queue.writeBuffer(buffer, offset, data));
  }

  /** The spans one after another, in one readback. */
  async read(spans: readonly Span[]): Promise<ArrayBuffer> {
    const total = spans.reduce((sum, span) => sum + span.bytes, 0);
    const allocate = (bytes: number): GPUBuffer =>
      this.memory.allocate('readback', bytes, Usage.mapRead | Usage.copyTarget);
    const staging = total > SMALL_READ_BYTES ? allocate(total) : (this.#smallStaging ??= allocate(SMALL_READ_BYTES));
    try {
      let offset = 0;
      for (const { buffer, bytes } of spans) {
        this.copy(buffer, 0, staging, offset, bytes);
        offset += bytes;
      }
      await this.submit();
      this.context.check();
      this.context.usage.readbacks++;
      await this.context.wait(this.context.guard(() => staging.mapAsync(Usage.mapRead, 0, total)));
      const data = staging.getMappedRange(0, total).slice(0);
      staging.unmap();
      return data;
    } catch (error) {
      if (staging === this.#smallStaging) this.#smallStaging = undefined;
      throw error;
    } finally {
      if (staging !== this.#smallStaging) this.memory.free(staging);
    }
  }

  async #compile(commands: readonly Command[]): Promise<void> {
    const { context } = this;
    const pipelines = new Set(commands.flatMap((command) => ('pipeline' in command ? command.pipeline : [])));
    const missing = [...pipelines].filter((pipeline) => !pipeline.ready);
    if (missing.length === 0) return context.settle();
    // Earlier work must not run on the compiler's clock.
    await context.wait(context.device.queue.onSubmittedWorkDone());
    const start = performance.now();
    await context.wait(
      Promise.all(context.guard(() => missing.map((pipeline) => pipeline.compile()))),
      (cause) => new VcycleError('device-error', `A shader did not compile: ${String(cause)}`, { cause }),
    );
    context.usage.compileMs += performance.now() - start;
  }

  #encode(encoder: GPUCommandEncoder, commands: readonly Command[]): void {
    const { device, observer } = this.context;
    let pass: GPUComputePassEncoder | undefined;
    const endPass = (): void => {
      pass?.end();
      pass = undefined;
    };
    for (const command of commands) {
      if ('encode' in command) {
        endPass();
        command.encode(encoder);
        continue;
      }
      const { pipeline, entries, groups } = command;
      const timestampWrites = observer?.(command);
      if (timestampWrites) endPass();
      pass ??= encoder.beginComputePass({ label: 'vcycle', timestampWrites });
      command.bindGroup ??= device.createBindGroup({
        label: pipeline.label,
        layout: pipeline.layout,
        entries: [...entries],
      });
      pass.setPipeline(pipeline.compiled);
      pass.setBindGroup(0, command.bindGroup);
      pass.dispatchWorkgroups(...groups);
    }
    endPass();
  }
}

/** A dispatch costs at least as much as moving this many bytes. */
const DISPATCH_BYTES = 1 << 16;

function* batches(commands: readonly Command[], limit: number): Generator<Command[]> {
  let batch: Command[] = [];
  let bytes = 0;
  for (const command of commands) {
    if (bytes >= limit) {
      yield batch;
      batch = [];
      bytes = 0;
    }
    batch.push(command);
    bytes += Math.max(command.bytes, DISPATCH_BYTES);
  }
  if (batch.length > 0) yield batch;
}
