declare module 'class-transformer/cjs/storage.js' {
  import type { TransformationType, TypeMetadata } from 'class-transformer';

  export const defaultMetadataStorage: {
    findTypeMetadata(type: object, property: string): TypeMetadata | undefined;
    findTransformMetadatas(
      type: object,
      property: string,
      direction: TransformationType,
    ): unknown[];
  };
}
