package io.squidpilot.cli.api;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import javassist.bytecode.AccessFlag;
import javassist.bytecode.AttributeInfo;
import javassist.bytecode.ClassFile;
import javassist.bytecode.ConstPool;
import javassist.bytecode.ExceptionsAttribute;
import javassist.bytecode.FieldInfo;
import javassist.bytecode.InnerClassesAttribute;
import javassist.bytecode.MethodInfo;
import javassist.bytecode.SignatureAttribute;

/**
 * Turns classes into lines of text and back, without their code. Flags and descriptors are those of
 * a class file, and a dash stands for nothing.
 *
 * <pre>
 * type NAME FLAGS FLAGS_IF_NESTED SUPERCLASS INTERFACES GENERICS
 *   field NAME FLAGS DESCRIPTOR GENERICS
 *   method NAME FLAGS DESCRIPTOR GENERICS EXCEPTIONS
 * </pre>
 */
final class Signatures {
  private static final String NONE = "-";

  private Signatures() {}

  /** The class with its public and protected members. */
  static Stream<String> linesOf(ClassFile type) {
    String head =
        String.join(
            " ",
            "type",
            type.getName(),
            hex(type.getAccessFlags()),
            type.getInnerAccessFlags() < 0 ? NONE : hex(type.getInnerAccessFlags()),
            type.getSuperclass(),
            joined(type.getInterfaces()),
            generics(type.getAttribute(SignatureAttribute.tag)));
    Stream<String> fields =
        type.getFields().stream().filter(f -> isVisible(f.getAccessFlags())).map(Signatures::line);
    Stream<String> methods =
        type.getMethods().stream().filter(m -> isVisible(m.getAccessFlags())).map(Signatures::line);
    return Stream.concat(Stream.of(head), Stream.concat(fields, methods).sorted());
  }

  static List<ClassFile> classesOf(List<String> lines) {
    List<ClassFile> types = new ArrayList<>();
    for (String line : lines) {
      String[] words = line.strip().split(" ", -1);
      switch (words[0]) {
        case "type" -> types.add(type(words));
        case "field" -> addField(types.get(types.size() - 1), words);
        case "method" -> addMethod(types.get(types.size() - 1), words);
        case "#" -> {}
        default -> throw new IllegalArgumentException(line);
      }
    }
    return types;
  }

  static void writeJar(Collection<ClassFile> types, Path jar) throws IOException {
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      for (ClassFile type : types) {
        out.putNextEntry(new JarEntry(type.getName().replace('.', '/') + ".class"));
        type.write(new DataOutputStream(out));
      }
    }
  }

  private static String line(FieldInfo field) {
    return String.join(
        " ",
        "  field",
        field.getName(),
        hex(field.getAccessFlags()),
        field.getDescriptor(),
        generics(field.getAttribute(SignatureAttribute.tag)));
  }

  private static String line(MethodInfo method) {
    ExceptionsAttribute thrown = method.getExceptionsAttribute();
    return String.join(
        " ",
        "  method",
        method.getName(),
        hex(method.getAccessFlags()),
        method.getDescriptor(),
        generics(method.getAttribute(SignatureAttribute.tag)),
        thrown == null ? NONE : joined(thrown.getExceptions()));
  }

  private static ClassFile type(String[] words) {
    String name = words[1];
    ClassFile type = new ClassFile(false, name, words[4]);
    type.setAccessFlags(HexFormat.fromHexDigits(words[2]));
    if (!words[3].equals(NONE)) {
      InnerClassesAttribute nested = new InnerClassesAttribute(type.getConstPool());
      int dollar = name.lastIndexOf('$');
      nested.append(
          name,
          name.substring(0, dollar),
          name.substring(dollar + 1),
          HexFormat.fromHexDigits(words[3]));
      type.addAttribute(nested);
    }
    type.setInterfaces(split(words[5]));
    generics(type.getConstPool(), words[6]).forEach(type::addAttribute);
    return type;
  }

  private static void addField(ClassFile type, String[] words) {
    FieldInfo field = new FieldInfo(type.getConstPool(), words[1], words[3]);
    field.setAccessFlags(HexFormat.fromHexDigits(words[2]));
    generics(type.getConstPool(), words[4]).forEach(field::addAttribute);
    type.addField2(field);
  }

  private static void addMethod(ClassFile type, String[] words) {
    MethodInfo method = new MethodInfo(type.getConstPool(), words[1], words[3]);
    method.setAccessFlags(HexFormat.fromHexDigits(words[2]));
    generics(type.getConstPool(), words[4]).forEach(method::addAttribute);
    if (!words[5].equals(NONE)) {
      ExceptionsAttribute thrown = new ExceptionsAttribute(type.getConstPool());
      thrown.setExceptions(split(words[5]));
      method.setExceptionsAttribute(thrown);
    }
    type.addMethod2(method);
  }

  private static boolean isVisible(int flags) {
    return AccessFlag.isPublic(flags) || AccessFlag.isProtected(flags);
  }

  private static String generics(AttributeInfo attribute) {
    return attribute instanceof SignatureAttribute signature ? signature.getSignature() : NONE;
  }

  private static Stream<AttributeInfo> generics(ConstPool pool, String word) {
    return word.equals(NONE) ? Stream.empty() : Stream.of(new SignatureAttribute(pool, word));
  }

  private static String hex(int flags) {
    return HexFormat.of().toHexDigits((short) flags);
  }

  private static String joined(String[] names) {
    return names.length == 0 ? NONE : String.join(",", names);
  }

  private static String[] split(String word) {
    return word.equals(NONE) ? new String[0] : word.split(",", -1);
  }
}
