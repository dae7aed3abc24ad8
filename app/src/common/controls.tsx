/** The form controls that the views share. All are native elements, so the keyboard works as usual. */
import type { Signal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useId, useRef } from 'preact/hooks';

interface ChoiceProps<Value> {
  label: string;
  options: readonly (readonly [value: Value, text: string])[];
  value: Value;
  onChange: (value: Value) => void;
}

export function Segments<Value>({ label, options, value, onChange }: ChoiceProps<Value>) {
  const group = useId();
  return (
    <div class="segments" role="radiogroup" aria-label={label}>
      {options.map(([option, text]) => (
        <label key={text}>
          <input type="radio" name={group} checked={option === value} onChange={() => onChange(option)} />
          <span>{text}</span>
        </label>
      ))}
    </div>
  );
}

export function Menu<Value>({ label, options, value, onChange }: ChoiceProps<Value>) {
  return (
    <label class="control">
      {label}
      <select
        aria-label={label}
        value={options.find(([option]) => option === value)?.[1]}
        onChange={({ currentTarget }) => onChange(options[currentTarget.selectedIndex][0])}
      >
        {options.map(([, text]) => (
          <option key={text} value={text}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Toggle({ label, state }: { label: string; state: Signal<boolean> }) {
  return (
    <label class="control">
      <input type="checkbox" checked={state.value} onChange={() => (state.value = !state.value)} />
      {label}
    </label>
  );
}

interface SliderProps {
  label: string;
  min?: number;
  max: number;
  step?: number;
  value: number;
  shown: string;
  onChange: (value: number) => void;
}

export function Slider({ label, shown, onChange, ...range }: SliderProps) {
  return (
    <label class="control slider">
      {label}
      <input
        type="range"
        aria-label={label}
        aria-valuetext={shown}
        {...range}
        onInput={({ currentTarget }) => onChange(currentTarget.valueAsNumber)}
      />
      <span class="figure">{shown}</span>
    </label>
  );
}

export function FileButton(props: { label: string; accept: string; onFiles: (files: File[]) => void }) {
  const input = useRef<HTMLInputElement>(null);
  function take(): void {
    props.onFiles([...input.current!.files!]);
    // The same file can then be chosen again.
    input.current!.value = '';
  }
  return (
    <>
      <button onClick={() => input.current!.click()}>{props.label}</button>
      <input ref={input} type="file" hidden multiple accept={props.accept} onChange={take} />
    </>
  );
}

export function Notice({ kind, children }: { kind: 'error' | 'warning' | 'info'; children: ComponentChildren }) {
  return (
    <div class={`notice ${kind}`} role={kind === 'error' ? 'alert' : 'status'}>
      {children}
    </div>
  );
}

export function Facts({ facts }: { facts: readonly (readonly [name: string, value: string])[] }) {
  return (
    <dl class="facts">
      {facts.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
