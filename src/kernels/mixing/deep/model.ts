// The model of the `deep-mix` stage.
import { intAt } from '../../memory';
import { codeLowBits, resetLowBits } from '../low-bits';
import { setPace } from '../mixer';
import { codeDeepByte, resetBytes } from './bytes';
import { codeDeepClass, resetLengths } from './lengths';
import { resetNetwork } from './network';
import { MEAN_LOGS, addRun, resetPast } from './past';

export class DeepModel {
  reset(): void {
    resetPast();
    resetNetwork();
    resetBytes();
    resetLengths();
    resetLowBits();
    setPace(19200, 5120);
  }

  codeByte(decoding: bool, byte: i32, barred: i32, instead: i32): i32 {
    return codeDeepByte(decoding, byte, barred, instead);
  }

  codeLength(decoding: bool, byte: i32, length: i32, longest: i32): i32 {
    const size = codeDeepClass(decoding, byte, length, longest);
    length = codeLowBits(decoding, byte, intAt(MEAN_LOGS, byte), size, length);
    addRun(byte, length);
    return length;
  }
}
