/** How many more rows or keys may be remembered. */
export interface Room {
  left: number;
}

/** Takes the room for one, if there is any. Without a `room` there is no limit. */
export const takeRoom = (room: Room | undefined): boolean => room === undefined || room.left-- > 0;
