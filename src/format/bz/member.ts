import { damaged } from '../../errors.js';
import { type BlockHeader, type EndRecord, extendChain } from './records.js';

/** Follows the records of one member, and catches lost, repeated and reordered blocks. */
export class MemberCheck {
  private size = 0;
  private chain = 0;

  accept(record: BlockHeader | EndRecord): void {
    if (record.kind === 'block' ? record.offset !== this.size : record.size !== this.size) {
      throw damaged('a block is lost, repeated or out of order');
    }
    if (record.kind === 'block') {
      this.size += record.size;
      this.chain = extendChain(this.chain, record.crc);
    } else if (record.chain !== this.chain) {
      throw damaged('the blocks are not those that the end record lists');
    }
  }
}
