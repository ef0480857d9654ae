package io.squidpilot.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

final class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.squidpilot");

  @Test
  void packagesHaveNoCycles() {
    slices().matching("io.squidpilot.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void theEngineHasNoSocketsOrStorage() {
    noClasses()
        .that()
        .resideInAPackage("io.squidpilot.engine..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.netty..", "org.mapdb..", "java.net..")
        .check(PRODUCT);
  }

  @Test
  void theEngineHasNoWallClock() {
    noClasses()
        .that()
        .resideInAPackage("io.squidpilot.engine..")
        .should()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(Instant.class, "now")
        .check(PRODUCT);
  }

  @Test
  void mapDbStaysInTheStorePackage() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.squidpilot.service.internal.store")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.mapdb..")
        .check(PRODUCT);
  }

  @Test
  void everyPackageIsNullMarked() {
    assertThat(PRODUCT)
        .isNotEmpty()
        .allSatisfy(
            type ->
                assertThat(type.getPackage().isAnnotatedWith(NullMarked.class))
                    .as(type.getPackageName())
                    .isTrue());
  }
}
