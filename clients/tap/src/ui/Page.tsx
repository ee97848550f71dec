import { ArrowLeft, X } from 'lucide-react';
import { type ReactNode, type SyntheticEvent, useEffect, useEffectEvent, useId, useLayoutEffect, useRef } from 'react';

import { Outage } from './Outage.tsx';

export const Brand = (): ReactNode => <span className="brand"><img src="./icon.svg" alt="" /> TAP</span>;

interface PageProps {
  title: string;
  lead?: ReactNode;
  /** A link, or what to do. */
  back?: string | (() => void);
  action?: ReactNode;
  children?: ReactNode;
}

export function Page({ title, lead, back, action, children }: PageProps): ReactNode {
  const heading = useRef<HTMLHeadingElement>(null);
  // Tells a screen reader of the new page, and starts the keyboard there.
  useEffect(() => {
    document.title = `${title} · TAP`;
    if (!document.querySelector('dialog[open]')) heading.current?.focus({ preventScroll: true });
  }, [title]);
  useLayoutEffect(() => void scrollTo(0, 0), [title]);
  return (
    <>
      <div className="page-head">
        {typeof back === 'string' && <a className="button icon" href={back} aria-label="Back"><ArrowLeft /></a>}
        {typeof back === 'function' && <button type="button" className="icon" onClick={back} aria-label="Back"><ArrowLeft /></button>}
        <h1 className="grow" ref={heading} tabIndex={-1}>{title}</h1>
        {action}
      </div>
      {lead && <p className="lead">{lead}</p>}
      {children}
    </>
  );
}

export function Card({ title, action, children }: { title: string; action?: ReactNode; children: ReactNode }): ReactNode {
  return (
    <section className="card">
      <div className="row"><h2 className="grow"><bdi>{title}</bdi></h2>{action}</div>
      {children}
    </section>
  );
}

/** A modal dialog, open while it is rendered. */
export function Sheet({ title, onClose, children }: { title: string; onClose: () => void; children: ReactNode }): ReactNode {
  const [dialog, id] = [useRef<HTMLDialogElement>(null), useId()];
  useEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    dialog.current?.showModal();
    dialog.current?.querySelector('input')?.focus();
    // Give the focus back only if it is lost. After Escape the browser has done so, and the user may have moved on.
    return () => {
      if (document.activeElement === document.body) (opener?.isConnected ? opener : document.querySelector('h1'))?.focus();
    };
  }, [dialog]);
  // The browser's Back leaves a sheet too, which cancels what waits in it.
  const onBack = useEffectEvent(onClose);
  useEffect(() => {
    const move = () => onBack();
    addEventListener('popstate', move);
    return () => removeEventListener('popstate', move);
  }, []);
  // Leave at `cancel`, which comes with the key. `close` comes later, on a busy page even after the next keys.
  const leave = (event: SyntheticEvent) => event.target === dialog.current && onClose();
  return (
    <dialog ref={dialog} aria-labelledby={id} onCancel={leave} onClose={leave}>
      <div className="row">
        <h2 id={id} className="grow">{title}</h2>
        <button type="button" className="icon" aria-label="Close" onClick={onClose}><X /></button>
      </div>
      <Outage />
      {children}
    </dialog>
  );
}
