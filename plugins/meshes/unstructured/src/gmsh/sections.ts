/** The sections of Gmsh's MSH format, versions 2.2 and 4.1. */
import { Growing } from "@isofront/geometry";
import { InputError } from "@isofront/kernel";
import { Scanner } from "./scanner.js";

/** The dimension of each type of element that is read: points, lines, triangles and tetrahedra. */
const DIMENSIONS: Record<number, number | undefined> = { 15: 0, 1: 1, 2: 2, 4: 3 };
const OTHER_SHAPES: Record<number, string | undefined> = {
  3: "a quadrangle",
  5: "a hexahedron",
  6: "a prism",
  7: "a pyramid",
};

/** The elements of one dimension. */
export class Elements {
  readonly tags = new Growing(Float64Array);
  /** The first physical group of each, or 0. */
  readonly groups = new Growing(Int32Array);
  readonly nodes = new Growing(Float64Array);
}

/** What a file holds, with nodes known by their tags. */
export class MeshFile {
  readonly nodeTags = new Growing(Float64Array);
  readonly points = new Growing(Float64Array);
  readonly elements = [0, 1, 2, 3].map(() => new Elements());
  /** By dimension and tag: the name of a physical group, and the first group of an entity. */
  readonly names = [0, 1, 2, 3].map(() => new Map<number, string>());
  private readonly entityGroups = [0, 1, 2, 3].map(() => new Map<number, number>());
  private readonly scanner: Scanner;

  constructor(bytes: Uint8Array) {
    const scanner = (this.scanner = new Scanner(bytes));
    const legacy = this.readFormat();
    const readers: Record<string, (() => void) | undefined> = {
      PhysicalNames: () => this.readNames(),
      Entities: () => this.readEntities(),
      Nodes: () => (legacy ? this.readNodeList() : this.readNodeBlocks()),
      Elements: () => (legacy ? this.readElementList() : this.readElementBlocks()),
    };
    for (let line = scanner.line(); line !== undefined; line = scanner.line()) {
      if (!line.startsWith("$")) continue;
      const section = line.slice(1);
      if (section === "PartitionedEntities") throw new InputError("it is partitioned. Save it in one piece");
      const read = Object.hasOwn(readers, section) ? readers[section] : undefined;
      scanner.begin(line);
      read?.();
      if (read) scanner.close(section);
      else scanner.skip(section);
    }
  }

  /** Returns whether it is of version 2. */
  private readFormat(): boolean {
    const { scanner } = this;
    let line = scanner.line();
    for (; line === "$Comments"; line = scanner.line()) scanner.skip("Comments");
    if (line === undefined) throw new InputError("it is empty");
    if (line.includes("\r") && line.startsWith("$"))
      throw new InputError("its lines end in a carriage return alone. Save it with line feeds");
    if (line !== "$MeshFormat")
      throw new InputError(
        "it does not begin with $MeshFormat, so it is no mesh from Gmsh. To mesh a .geo file, run gmsh -2 or gmsh -3 on it",
      );
    const [version, binary, sizeBytes] = [scanner.text(), scanner.text(), scanner.text()];
    if (version !== 4.1 && Math.floor(version) !== 2)
      throw new InputError(`it is of MSH version ${version}. Save it with -format msh41 or -format msh22`);
    scanner.endLine();
    scanner.binary = binary === 1;
    scanner.sizeBytes = sizeBytes;
    if (scanner.binary) scanner.littleEndian = scanner.int() === 1;
    scanner.close("MeshFormat");
    return version < 3;
  }

  private readNames(): void {
    const { scanner } = this;
    for (let left = scanner.text(); left > 0; left--) {
      const [dimension, tag] = [scanner.text(), scanner.text()];
      this.names[dimension]?.set(tag, (scanner.line() ?? scanner.cutShort()).replace(/^"|"$/g, ""));
    }
  }

  private readEntities(): void {
    const { scanner } = this;
    const list = (): number[] => Array.from({ length: scanner.room(scanner.size()) }, () => scanner.int());
    [0, 1, 2, 3]
      .map(() => scanner.size())
      .forEach((count, dimension) => {
        for (let n = 0; n < count; n++) {
          const tag = scanner.int();
          for (let bound = dimension === 0 ? 3 : 6; bound > 0; bound--) scanner.real();
          this.entityGroups[dimension].set(tag, Math.abs(list()[0] ?? 0));
          if (dimension > 0) list();
        }
      });
  }

  private readPoint(tag: number): void {
    this.scanner.number = tag;
    for (let a = 0; a < 3; a++) this.points.push(this.scanner.real());
  }

  private readNodeList(): void {
    const { scanner } = this;
    const count = scanner.room(scanner.text());
    scanner.endLine();
    scanner.begin("node");
    for (let n = 0; n < count; n++) {
      const tag = scanner.int();
      this.nodeTags.push(tag);
      this.readPoint(tag);
    }
  }

  private readNodeBlocks(): void {
    const { scanner, nodeTags } = this;
    const [blocks] = [0, 1, 2, 3].map(() => scanner.size());
    for (let block = 0; block < blocks; block++) {
      const [dimension, , parametric, count] = [
        scanner.int(),
        scanner.int(),
        scanner.int(),
        scanner.room(scanner.size()),
      ];
      scanner.subject = "node";
      for (let n = 0; n < count; n++) nodeTags.push((scanner.number = scanner.size()));
      for (let n = nodeTags.length - count; n < nodeTags.length; n++) {
        this.readPoint(nodeTags.values[n]);
        for (let extra = parametric ? dimension : 0; extra > 0; extra--) scanner.real();
      }
    }
  }

  private readElement(tag: number, type: number, group: number, legacy: boolean): void {
    const { scanner } = this;
    const dimension = DIMENSIONS[type];
    if (dimension === undefined) {
      const shape = OTHER_SHAPES[type];
      const cure = shape ? "Mesh it without Recombine" : "Mesh it with -order 1";
      throw new InputError(
        `element ${tag} is ${shape ?? `of a higher order (type ${type})`}, and only straight triangles and tetrahedra are read. ${cure}`,
      );
    }
    const { tags, groups, nodes } = this.elements[dimension];
    scanner.number = tag;
    tags.push(tag);
    groups.push(group);
    for (let corner = 0; corner <= dimension; corner++) nodes.push(legacy ? scanner.int() : scanner.size());
  }

  private readElementList(): void {
    const { scanner } = this;
    let left = scanner.room(scanner.text());
    scanner.endLine();
    scanner.begin("element");
    while (left > 0) {
      // A binary file gives the type and the number of labels once for a run of elements.
      const run = scanner.binary ? [scanner.int(), scanner.room(scanner.int()), scanner.int()] : undefined;
      for (let n = run ? run[1] : 1; n > 0; n--, left--) {
        const tag = scanner.int();
        const type = run ? run[0] : scanner.int();
        const labels = run ? run[2] : scanner.int();
        const group = labels > 0 ? scanner.int() : 0;
        for (let label = 1; label < labels; label++) scanner.int();
        this.readElement(tag, type, group, true);
      }
    }
  }

  private readElementBlocks(): void {
    const { scanner } = this;
    const [blocks] = [0, 1, 2, 3].map(() => scanner.size());
    for (let block = 0; block < blocks; block++) {
      const [dimension, entity, type, count] = [
        scanner.int(),
        scanner.int(),
        scanner.int(),
        scanner.room(scanner.size()),
      ];
      const group = this.entityGroups[dimension]?.get(entity) ?? 0;
      scanner.subject = "element";
      for (let n = 0; n < count; n++) this.readElement(scanner.size(), type, group, false);
    }
  }
}
