import { ScanLine } from 'lucide-react';
import { type ComponentProps, type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';

import { Field, FileButton } from './forms.tsx';
import { Notice } from './states.tsx';

const LOOK_MS = 150;
const MAX_SIDE = 1280;

async function textIn(picture: CanvasImageSource, width: number, height: number): Promise<string | undefined> {
  const { default: readQr } = await import('jsqr');
  const scale = Math.min(1, MAX_SIDE / Math.max(width, height));
  const [w, h] = [Math.ceil(width * scale), Math.ceil(height * scale)];
  const canvas = new OffscreenCanvas(w, h).getContext('2d') as OffscreenCanvasRenderingContext2D;
  canvas.drawImage(picture, 0, 0, w, h);
  return readQr(canvas.getImageData(0, 0, w, h).data, w, h)?.data || undefined;
}

/** Reads one QR code, from the camera or from a picture. */
export function Scanner({ onText }: { onText: (text: string) => void }): ReactNode {
  const video = useRef<HTMLVideoElement>(null);
  const [hasCamera, setHasCamera] = useState(true);
  const found = useEffectEvent(onText);

  useEffect(() => {
    let isWanted = true;
    const scan = async (screen: HTMLVideoElement) => {
      const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: 'environment' } });
      try {
        screen.srcObject = stream;
        while (isWanted) {
          const text = screen.videoWidth > 0 && (await textIn(screen, screen.videoWidth, screen.videoHeight));
          if (text && isWanted) return found(text);
          await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
        }
      } finally {
        stream.getTracks().forEach((track) => track.stop());
      }
    };
    scan(video.current as HTMLVideoElement).catch(() => setHasCamera(false));
    return () => void (isWanted = false);
  }, []);

  const readPicture = async (bytes: Uint8Array<ArrayBuffer>) => {
    const picture = await createImageBitmap(new Blob([bytes])).catch(() => undefined);
    const text = picture && (await textIn(picture, picture.width, picture.height));
    if (!text) throw new Error('that file shows no QR code');
    onText(text);
  };
  return (
    <div className="stack">
      {hasCamera
        ? <video ref={video} className="viewfinder" autoPlay muted playsInline aria-label="Camera" />
        : <Notice tone="warn">TAP cannot use a camera. Allow it in the browser, or choose a picture.</Notice>}
      <FileButton label="Choose a picture of the code" maxMiB={32} onFile={readPicture} />
    </div>
  );
}

/** A field that a QR code can fill. */
export function ScanField(field: ComponentProps<typeof Field>): ReactNode {
  const [isScanning, setIsScanning] = useState(false);
  const scan = <button type="button" aria-pressed={isScanning} onClick={() => setIsScanning(!isScanning)}><ScanLine />Scan</button>;
  return (
    <>
      <Field spellCheck={false} autoCapitalize="none" beside={scan} {...field} />
      {isScanning && <Scanner onText={(text) => { field.onChange(text); setIsScanning(false); }} />}
    </>
  );
}
