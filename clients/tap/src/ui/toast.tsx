import { type ReactNode, useEffect, useState } from 'react';

/** A long text stays until it can have been read. */
const [SHOWN_MS, LETTER_MS] = [4000, 70];

/** Says that something is done. Failures stay beside what failed. */
export function toast(text: string): void {
  dispatchEvent(new CustomEvent('toast', { detail: text }));
}

export function Toasts(): ReactNode {
  const [text, setText] = useState('');
  useEffect(() => {
    let timer: number | undefined;
    const show = (event: Event) => {
      const { detail } = event as CustomEvent<string>;
      setText(detail);
      clearTimeout(timer);
      timer = window.setTimeout(() => setText(''), Math.max(SHOWN_MS, detail.length * LETTER_MS));
    };
    addEventListener('toast', show);
    return () => removeEventListener('toast', show);
  }, []);
  return <div className="toasts" role="status">{text && <p>{text}</p>}</div>;
}
