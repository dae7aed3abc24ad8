import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';

interface Props {
  class: string;
  hint: string;
  onFiles: (files: File[]) => void;
  children: ComponentChildren;
}

export function DropZone({ class: name, hint, onFiles, children }: Props) {
  const [hovered, setHovered] = useState(false);
  function over(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    setHovered(true);
  }
  function drop(event: DragEvent): void {
    setHovered(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    // The editor would paste the file's bytes.
    event.stopPropagation();
    onFiles([...event.dataTransfer.files]);
  }
  return (
    <div class={name} onDragOver={over} onDragLeave={() => setHovered(false)} onDropCapture={drop}>
      {children}
      {hovered && <div class="drop-hint">{hint}</div>}
    </div>
  );
}
